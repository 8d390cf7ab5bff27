import { cached } from '../../math/cached.js';
import { unit } from '../geometry.js';
import { LINEAR_OF_BYTE, srgbByte } from '../images/srgb.js';
import { aligned, canCombine, imageOf, texelsOf, WHITE } from '../images/texels.js';
import type { Job } from '../job.js';
import type { Material, ModelImage, TextureUse } from '../model.js';

interface Factors {
  specularFactor: number[];
  glossinessFactor: number;
}

/** What a surface that is no metal reflects head-on. */
const DIELECTRIC = 0.04;
/** Below this, a diffuse colour counts as black. */
const DARK = 0.1;
/** Steps of linear light that tell all sRGB bytes apart. */
const STEPS = 8192;
const BYTE_OF_STEP = Uint8Array.from({ length: STEPS + 1 }, (_, step) => srgbByte(step / STEPS));

/** Baked images, by the first of their two sources, then by the specular one, then by the factors. */
const baked = new WeakMap<ModelImage, Map<ModelImage | undefined, Map<string, Promise<ModelImage[]>>>>();

/** Turns a material whose base colour is still its diffuse colour into the nearest metallic-roughness one. */
export async function convertSpecularGlossiness(
  material: Material,
  factors: Factors,
  map: TextureUse | undefined,
  job: Job,
): Promise<void> {
  const specular = factors.specularFactor.slice(0, 3).map(unit);
  const diffuse = material.baseColor.slice(0, 3).map(unit);
  const texture = material.textures.baseColor;
  const pbr = job.context.tangents;
  const hasDiffuse = Math.max(...diffuse) >= DARK;
  if (!map) {
    // White is what exporters leave when they mean nothing by it; and without highlights, only a black metal looks wrong.
    const keepsDiffuse = hasDiffuse && (!pbr || specular.every((value) => value === 1));
    if (keepsDiffuse || brightness(specular) <= DIELECTRIC) return;
  }
  const use = texture ?? map;
  if (!use) {
    const color = [0, 0, 0];
    material.metallic = toMetallic(diffuse, specular, color);
    material.baseColor = [...color, material.baseColor[3]];
    return;
  }
  if (!canCombine(texture, map)) {
    job.warn(
      'ignored-extension',
      'a specular-glossiness material whose textures are compressed, or differ in their UVs, is drawn as no metal.',
    );
    return;
  }
  const byOther = cached(baked, use.image, () => new Map<ModelImage | undefined, Map<string, Promise<ModelImage[]>>>());
  const byFactors = cached(byOther, map?.image, () => new Map<string, Promise<ModelImage[]>>());
  const [color, metallicRoughness] = await cached(
    byFactors,
    `${!texture} ${diffuse} ${specular} ${factors.glossinessFactor}`,
    () => bake(texture?.image, map?.image, diffuse, { ...factors, specularFactor: specular }, job),
  );
  Object.assign(material, { baseColor: [1, 1, 1, material.baseColor[3]], metallic: 1, roughness: 1 });
  material.textures.baseColor = { ...use, image: color };
  if (pbr) material.textures.metallicRoughness = { ...use, image: metallicRoughness };
}

/** Gives a base colour image and a metallic-roughness image. */
async function bake(
  diffuseImage: ModelImage | undefined,
  specularImage: ModelImage | undefined,
  diffuseFactor: number[],
  { specularFactor, glossinessFactor }: Factors,
  job: Job,
): Promise<ModelImage[]> {
  const [diffuses, speculars] = aligned(
    diffuseImage ? await texelsOf(diffuseImage, job) : WHITE,
    specularImage ? await texelsOf(specularImage, job) : WHITE,
  );
  job.spendPixels(diffuses.width, diffuses.height, 2, 'a specular-glossiness material');
  const srgb = job.context.colorSpace === 'srgb';
  const [diffuseOf, specularOf] = [diffuseImage, specularImage].map((image) =>
    srgb && !image?.linear ? LINEAR_OF_BYTE : LINEAR_OF_BYTE.map((_, byte) => byte / 255),
  );
  const [colors, surfaces] = [new Uint8Array(diffuses.data.length), new Uint8Array(diffuses.data.length).fill(255)];
  const [diffuse, specular, color] = [0, 1, 2].map(() => [0.5, 0.5, 0.5]);
  for (let at = 0; at < colors.length; at += 4) {
    for (let c = 0; c < 3; c++) {
      diffuse[c] = diffuseFactor[c] * diffuseOf[diffuses.data[at + c]];
      specular[c] = specularFactor[c] * specularOf[speculars.data[at + c]];
    }
    surfaces[at + 1] = 255.5 - unit(glossinessFactor) * speculars.data[at + 3];
    surfaces[at + 2] = 255 * toMetallic(diffuse, specular, color) + 0.5;
    for (let c = 0; c < 3; c++)
      colors[at + c] = srgb ? BYTE_OF_STEP[Math.round(STEPS * color[c])] : 255 * color[c] + 0.5;
    colors[at + 3] = diffuses.data[at + 3];
  }
  return [colors, surfaces].map((data) => imageOf({ ...diffuses, data }));
}

function brightness(color: number[]): number {
  return Math.sqrt(0.299 * color[0] * color[0] + 0.587 * color[1] * color[1] + 0.114 * color[2] * color[2]);
}

/**
 * Solves for the metalness at which both models reflect as much, diffusely and specularly, as Khronos's own converter
 * does. Writes the base colour into `color`.
 */
function toMetallic(diffuse: number[], specular: number[], color: number[]): number {
  const diffuseShare = (1 - Math.max(specular[0], specular[1], specular[2])) / (1 - DIELECTRIC);
  const reflectance = brightness(specular);
  const b = brightness(diffuse) * diffuseShare + reflectance - 2 * DIELECTRIC;
  const root = Math.sqrt(b * b + 4 * DIELECTRIC * (reflectance - DIELECTRIC));
  const metallic = reflectance <= DIELECTRIC ? 0 : unit((root - b) / (2 * DIELECTRIC));
  const weight = metallic * metallic;
  for (let c = 0; c < 3; c++) {
    const ofDiffuse = (diffuse[c] * diffuseShare) / Math.max(1 - metallic, 1e-6);
    const ofSpecular = (specular[c] - DIELECTRIC * (1 - metallic)) / Math.max(metallic, 1e-6);
    color[c] = unit((1 - weight) * ofDiffuse + weight * ofSpecular);
  }
  return metallic;
}
