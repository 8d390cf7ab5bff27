import type { Material, ModelImage, TextureRole } from '../../import/model.js';
import { cached } from '../../math/cached.js';
import type { AlphaUse } from './alpha-edges.js';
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
        alpha: role === 'baseColor' && generateMipmaps && !isLabels ? alphaUseOf(material) : undefined,
      };
      return { index, role, request };
    }),
  );

  // An opaque material can share the levels of a transparent one, as those of one atlas do, so it asks last.
  for (const { index, role, request } of wanted.sort((a, b) => Number(!a.request.alpha) - Number(!b.request.alpha))) {
    const indices = cached(indicesByImage, request.image, (): number[] => []);
    let found = indices.find((each) => serves(requests[each], request));
    if (found === undefined) {
      found = requests.push(request) - 1;
      indices.push(found);
    }
    const { alpha } = requests[found];
    if (alpha && !request.alpha) alpha.showsHiddenColor = true;
    uses[index].push([role, found]);
  }
  return { requests, uses };
}

function alphaUseOf({ alphaMode, alphaCutoff, baseColor }: Material): AlphaUse | undefined {
  const cutoff = alphaCutoff / baseColor[3];
  if (alphaMode === 'blend') return { showsHiddenColor: false };
  return alphaMode === 'mask' && cutoff > 0 && cutoff <= 1 ? { cutoff, showsHiddenColor: false } : undefined;
}

function serves(made: TextureRequest, { image, srgb, generateMipmaps, alpha }: TextureRequest): boolean {
  if (made.srgb !== srgb || made.generateMipmaps !== generateMipmaps) return false;
  const bringsLevels = image.format !== 'rgba8unorm' || (Array.isArray(image.pixels) && image.pixels.length > 1);
  return !alpha || bringsLevels || made.alpha?.cutoff === alpha.cutoff;
}
