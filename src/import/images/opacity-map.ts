import { cached } from '../../math/cached.js';
import type { Job } from '../job.js';
import type { Material, ModelImage, TextureUse } from '../model.js';
import { aligned, imageOf, texelsOf, WHITE } from './texels.js';

interface Merged {
  image: ModelImage;
  alphaMode: Material['alphaMode'];
}

/** A cut-out has partly clear texels only along its edges. With a greater share of them, a map is translucent. */
const EDGE_SHARE = 0.1;

/** Merged images, by opacity map and then by base colour image: many materials of a file may share a pair. */
const merges = new WeakMap<ModelImage, Map<ModelImage | undefined, Promise<Merged>>>();

/** Moves an opacity map, which is its image's alpha or else its grey, into the alpha of the base colour texture. */
export async function applyOpacityMap(material: Material, map: TextureUse, inverted: boolean, job: Job): Promise<void> {
  const base = material.textures.baseColor;
  if ([base, map].some((use) => use && use.image.format !== 'rgba8unorm')) {
    // Compressed texels cannot be rewritten, but may bring their own alpha.
    material.alphaMode = 'blend';
    return;
  }
  const byBase = cached(merges, map.image, () => new Map<ModelImage | undefined, Promise<Merged>>());
  const { image, alphaMode } = await cached(byBase, base?.image, () => merge(base?.image, map.image, inverted, job));
  material.textures.baseColor = { ...(base ?? map), image };
  if (material.alphaMode === 'opaque') material.alphaMode = alphaMode;
}

async function merge(base: ModelImage | undefined, map: ModelImage, inverted: boolean, job: Job): Promise<Merged> {
  const opacityTexels = await texelsOf(map, job);
  const colorTexels = base === map ? opacityTexels : base ? await texelsOf(base, job) : WHITE;
  const [colors, { data: opacities }] = aligned(colorTexels, opacityTexels);
  job.spendPixels(colors.width, colors.height, 1, 'an opacity map');
  let hasAlpha = false;
  for (let at = 3; at < opacities.length && !hasAlpha; at += 4) hasAlpha = opacities[at] < 255;
  // Exporters name the colour image here too, to say "use its alpha", whether it has one or not.
  const channel = hasAlpha || base === map ? 3 : 1;
  const data = colors.data.slice();
  let [partial, clear] = [0, 0];
  for (let at = 0; at < data.length; at += 4) {
    const alpha = inverted && channel !== 3 ? 255 - opacities[at + channel] : opacities[at + channel];
    data[at + 3] = alpha;
    if (alpha < 16) clear++;
    else if (alpha < 240) partial++;
  }
  const alphaMode = partial > (EDGE_SHARE * data.length) / 4 ? 'blend' : partial + clear > 0 ? 'mask' : 'opaque';
  return { image: imageOf({ ...colors, data }), alphaMode };
}
