import type { Material, ModelImage, TextureRole } from '../../import/model.js';
import { cached } from '../../math/cached.js';
import type { TextureRequest } from './texture-store.js';

interface Plan {
  requests: TextureRequest[];
  /** For each material: its textures, as indices of requests. */
  uses: [TextureRole, number][][];
}

/** Asks for each image once for each way of filtering it that its materials need. */
export function textureRequests(materials: Material[], srgb: boolean, generateMipmaps: boolean): Plan {
  const requests: TextureRequest[] = [];
  const uses: Plan['uses'] = materials.map(() => []);
  const indicesByImage = new Map<ModelImage, number[]>();
  const wanted = materials.flatMap((material, index) =>
    Object.entries(material.textures).flatMap(([key, use]) => {
      const role = key as TextureRole;
      if (!use) return [];
      const isLabels = role === 'baseColor' && material.labelsInTexture === true;
      const isColor = !isLabels && (role === 'baseColor' || role === 'emissive');
      const request: TextureRequest = {
        image: use.image,
        srgb: srgb && isColor && !use.image.linear,
        generateMipmaps: generateMipmaps && !isLabels,
        cutoff: role === 'baseColor' && generateMipmaps && !isLabels ? cutoffOf(material) : undefined,
      };
      return { index, role, request };
    }),
  );

  // Any other material can share the levels of a cut-out, as those of one atlas do, so it asks last.
  for (const { index, role, request } of wanted.sort((a, b) => Number(!a.request.cutoff) - Number(!b.request.cutoff))) {
    const indices = cached(indicesByImage, request.image, (): number[] => []);
    let found = indices.find((each) => serves(requests[each], request));
    if (found === undefined) {
      found = requests.push(request) - 1;
      indices.push(found);
    }
    uses[index].push([role, found]);
  }
  return { requests, uses };
}

function cutoffOf({ alphaMode, alphaCutoff, baseColor }: Material): number | undefined {
  const cutoff = alphaCutoff / baseColor[3];
  return alphaMode === 'mask' && cutoff > 0 && cutoff <= 1 ? cutoff : undefined;
}

function serves(made: TextureRequest, { image, srgb, generateMipmaps, cutoff }: TextureRequest): boolean {
  if (made.srgb !== srgb || made.generateMipmaps !== generateMipmaps) return false;
  const bringsLevels = image.format !== 'rgba8unorm' || (Array.isArray(image.pixels) && image.pixels.length > 1);
  return !cutoff || bringsLevels || made.cutoff === cutoff;
}
