import { cached } from '../math/cached.js';
import type { ImportContext } from './context.js';
import { unit } from './geometry.js';
import { warnScaled } from './images/request.js';
import { srgbByte } from './images/srgb.js';
import { imageOf, resample, texelsOf } from './images/texels.js';
import type { Job } from './job.js';
import type { Material, ModelImage, Primitive } from './model.js';
import { viewOf } from './text.js';
import { triangleIds } from './triangle-ids.js';

/** Maps a colour, as 0xRRGGBB, to its semantic id. */
type Table = Map<number, number>;

const NEAREST = { magFilter: 'nearest', minFilter: 'nearest', mipmapFilter: 'none' } as const;

/**
 * Turns a model's colour codes into semantic ids, as Habitat reads HM3D: a texel's bytes are its code, and a linear
 * vertex colour is encoded to sRGB first. A colour that the table lacks gives 0. Ids that the file states come first.
 *
 * @param linear Whether the primitives' colours are linear, and not sRGB as they stand.
 * @param context That of the renderer, which says how large a texture may be.
 */
export async function applyLabels(
  primitives: Set<Primitive>,
  semanticColors: Record<string, number>,
  linear: boolean,
  context: ImportContext,
  job: Job,
): Promise<void> {
  const table: Table = new Map(
    Object.entries(semanticColors).map(([hex, id]) => [Number.parseInt(hex.slice(-6), 16), id]),
  );
  const toByte = linear ? srgbByte : (value: number): number => Math.round(255 * unit(value));
  const images = new Map<ModelImage, ModelImage>();
  const materials = new Map<Material, Material>();
  const vertexIds = new Map<Float32Array, Uint32Array>();
  for (const primitive of primitives) {
    const { material, colors, indices, topology } = primitive;
    const use = material.textures.baseColor;
    if (use && !primitive.semanticIds) {
      const image = images.get(use.image) ?? (await labelImage(use.image, table, context, job));
      images.set(use.image, image);
      const textures = { baseColor: { ...use, image, sampler: { ...use.sampler, ...NEAREST } } };
      primitive.material = cached(materials, material, () => ({
        ...material,
        alphaMode: 'opaque',
        textures,
        labelsInTexture: true,
      }));
      continue;
    }
    if (use) primitive.material = { ...material, textures: {} };
    if (topology !== 'triangles' || primitive.semanticIds) continue;
    primitive.semanticIds = colors
      ? triangleIds(
          indices,
          cached(vertexIds, colors, () => idsOf(colors, table, toByte)),
        )
      : new Uint32Array(indices.length / 3).fill(material.isDefault ? 0 : idsOf(material.baseColor, table, toByte)[0]);
    await job.breathe();
  }
}

/** @param colors RGBA. */
function idsOf(colors: ArrayLike<number>, table: Table, toByte: (value: number) => number): Uint32Array {
  const ids = new Uint32Array(colors.length / 4);
  for (let i = 0, at = 0; i < ids.length; i++, at += 4) {
    const repeats =
      i > 0 && colors[at] === colors[at - 4] && colors[at + 1] === colors[at - 3] && colors[at + 2] === colors[at - 2];
    ids[i] = repeats
      ? ids[i - 1]
      : (table.get((toByte(colors[at]) << 16) | (toByte(colors[at + 1]) << 8) | toByte(colors[at + 2])) ?? 0);
  }
  return ids;
}

async function labelImage(image: ModelImage, table: Table, context: ImportContext, job: Job): Promise<ModelImage> {
  const scale = Math.min(context.maxTextureSize / Math.max(image.width, image.height), 1);
  const [width, height] = [image.width, image.height].map((side) => Math.max(Math.round(side * scale), 1));
  if (scale < 1) warnScaled('a label texture', image, { width, height }, context.maxTextureSize, job);
  const codes = resample(await texelsOf(image, job), { width, height, bottomUp: image.bottomUp });
  const data = new Uint8Array(4 * width * height);
  const [from, to] = [viewOf(codes.data), viewOf(data)];
  let [lastCode, id] = [-1, 0];
  for (let at = 0; at < data.length; at += 4) {
    const code = from.getUint32(at) >>> 8;
    if (code !== lastCode) id = table.get(code) ?? 0;
    lastCode = code;
    to.setUint32(at, id, true);
  }
  return { ...imageOf({ ...codes, data }), linear: true };
}
