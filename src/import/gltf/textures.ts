import { quote } from '../../api/errors.js';
import { cached } from '../../math/cached.js';
import { decodeImage } from '../images/decode-image.js';
import type { ModelImage, Sampler, TextureUse } from '../model.js';
import type { SideFiles } from '../source/side-files.js';
import type { BufferViews } from './buffer-views.js';
import type { Document } from './document.js';
import type { Gltf, GltfTextureInfo } from './schema.js';

interface Request {
  layer: number;
  deliver(image: ModelImage): void;
}

const [NEAREST, LINEAR, NEAREST_MIPMAP_NEAREST, LINEAR_MIPMAP_NEAREST, NEAREST_MIPMAP_LINEAR] = [
  9728, 9729, 9984, 9985, 9986,
];
const wrapModes: Record<number, GPUAddressMode> = { 33071: 'clamp-to-edge', 33648: 'mirror-repeat' };

export const uvSetOf = (info: GltfTextureInfo): number =>
  info.extensions.KHR_texture_transform.texCoord ?? info.texCoord;

/** Collects the textures that drawn materials use, then decodes just their images, all at once. */
export class Textures {
  private readonly document: Document;
  /** What the materials want of each image, by its index. */
  private readonly requests = new Map<number, Request[]>();
  private readonly samplers = new Map<number | undefined, Sampler>();

  constructor(document: Document) {
    this.document = document;
  }

  request(info: GltfTextureInfo, referrer: string, deliver: (use: TextureUse) => void): void {
    const document = this.document;
    const place = `textures[${info.index}]`;
    const { source, sampler: samplerIndex, extensions } = document.get('textures', info.index, referrer);
    const image =
      extensions.KHR_texture_ktx?.source ??
      extensions.KHR_texture_basisu?.source ??
      extensions.GOOGLE_texture_basis?.source ??
      extensions.EXT_texture_webp?.source ??
      source ??
      extensions.EXT_texture_avif?.source;
    if (image === undefined) {
      document.job.warn('texture-without-image', `${place} names no image that can be read, and is left out.`);
      return;
    }
    document.get('images', image, place);
    const sampler = cached(this.samplers, samplerIndex, () =>
      toSampler(samplerIndex === undefined ? {} : document.get('samplers', samplerIndex, place)),
    );
    cached(this.requests, image, () => []).push({
      layer: extensions.KHR_texture_ktx?.layer ?? 0,
      deliver: (image) => deliver({ image, sampler, uvSet: uvSetOf(info), transform: toTransform(info) }),
    });
  }

  images(): Iterable<number> {
    return this.requests.keys();
  }

  async decode(views: BufferViews, sideFiles: SideFiles): Promise<void> {
    const { json, job } = this.document;
    // Exporters often list one picture once for each material that uses it.
    const bySource = new Map<string | number | undefined, { index: number; requests: Request[] }>();
    for (const [index, requests] of this.requests) {
      const { bufferView, uri } = json.images[index];
      const merged = cached(bySource, bufferView ?? uri, () => ({ index, requests: [] }));
      for (const request of requests) merged.requests.push(request);
    }
    const decodes = [...bySource].map(async ([source, { index, requests }]) => {
      const owner = `images[${index}]`;
      if (source === undefined || source === '') throw job.invalid(`${owner} has neither a uri nor a bufferView`);
      const bytes = typeof source === 'number' ? views.get(source, owner) : await sideFiles.readImage([source], owner);
      if (!bytes) return;
      const place = typeof source === 'number' || /^data:/i.test(source) ? owner : `${quote(source)} (${owner})`;
      const layers = [...new Set(requests.map(({ layer }) => layer))];
      const images = await decodeImage({ bytes, layers, place }, job);
      for (const { layer, deliver } of requests) deliver(images[layers.indexOf(layer)]);
    });
    await Promise.all(decodes);
  }
}

function toSampler({ wrapS = 0, wrapT = 0, magFilter, minFilter: min }: Gltf['samplers'][number]): Sampler {
  const nearestLevel = min === NEAREST_MIPMAP_NEAREST || min === LINEAR_MIPMAP_NEAREST;
  const nearestTexel = min === NEAREST || min === NEAREST_MIPMAP_NEAREST || min === NEAREST_MIPMAP_LINEAR;
  return {
    wrapU: wrapModes[wrapS] ?? 'repeat',
    wrapV: wrapModes[wrapT] ?? 'repeat',
    magFilter: magFilter === NEAREST ? 'nearest' : 'linear',
    minFilter: nearestTexel ? 'nearest' : 'linear',
    mipmapFilter: min === NEAREST || min === LINEAR ? 'none' : nearestLevel ? 'nearest' : 'linear',
  };
}

/** Scales, then rotates, then offsets, as `KHR_texture_transform` says. */
function toTransform(info: GltfTextureInfo): number[] {
  const { offset, rotation, scale } = info.extensions.KHR_texture_transform;
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  return [cos * scale[0], 0 - sin * scale[0], sin * scale[1], cos * scale[1], offset[0], offset[1]];
}
