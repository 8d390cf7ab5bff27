import { srgbToLinear } from '../../api/color.js';
import { type ErrorCode, quote } from '../../api/errors.js';
import { cached } from '../../math/cached.js';
import { defaultMaterial, unit } from '../geometry.js';
import { decodeImage } from '../images/decode-image.js';
import type { Job } from '../job.js';
import type { Material, ModelImage, TextureUse } from '../model.js';
import type { Bytes } from '../platform.js';
import type { SideFiles } from '../source/side-files.js';
import type { RawMaterial, RawTexture } from './raw-material.js';

/** Makes the materials of OBJ, PLY and COLLADA files, and decodes each of their images once. */
export class MeshMaterials {
  private readonly materials = new Map<RawMaterial | undefined, Promise<Material>>();
  private readonly images = new Map<Bytes, Promise<ModelImage | undefined>>();

  constructor(
    private readonly sideFiles: SideFiles,
    private readonly job: Job,
  ) {}

  get(raw: RawMaterial | undefined): Promise<Material> {
    // These formats do not say which side is the front, and scans and CAD exports are often wound both ways.
    const plain = (): Material => ({ ...defaultMaterial(), metallic: 0, doubleSided: true });
    return cached(this.materials, raw, async () => (raw ? this.fill(plain(), raw) : { ...plain(), isDefault: true }));
  }

  private async fill(material: Material, raw: RawMaterial): Promise<Material> {
    const { textures, colorSpace } = this.job.context;
    const { maps, opacity = 1, unlit = false } = raw;
    const shaded = textures === 'all' && !unlit;
    const wanted =
      textures === 'none' ? [] : [maps.baseColor, maps.opacity, ...(shaded ? [maps.emissive, maps.normal] : [])];
    const [baseColor, opacityMap, emissive, normal] = await Promise.all(wanted.map((map) => map && this.use(map)));
    const factor = (color: number[] | undefined, mapped: unknown, absent: number): number[] => {
      // Some exporters write black where a texture takes the colour's place.
      if (mapped && !color?.some((value) => value > 0)) return [1, 1, 1];
      // Others write bytes.
      const scale = color?.some((value) => value > 2) && color.every(Number.isInteger) ? 1 / 255 : 1;
      const values = color?.map((value) => unit(value * scale)) ?? [absent, absent, absent];
      return colorSpace === 'srgb' ? values.map(srgbToLinear) : values;
    };
    Object.assign(material, {
      baseColor: [...factor(raw.color, maps.baseColor, 1), unit(opacity)],
      alphaMode: opacity < 1 ? 'blend' : 'opaque',
      // A glow that a map confines would otherwise cover the whole surface.
      emissive: maps.emissive && !emissive ? [0, 0, 0] : factor(raw.emissive, emissive, 0),
      metallic: unit(raw.metallic ?? 0),
      roughness: unit(raw.roughness ?? 1),
      unlit,
      textures: { ...(baseColor && { baseColor }), ...(emissive && { emissive }), ...(normal && { normal }) },
    } satisfies Partial<Material>);
    if (opacityMap && !this.job.context.labels) {
      const { applyOpacityMap } = await import('../images/opacity-map.js');
      await applyOpacityMap(material, opacityMap, maps.opacity?.inverted ?? false, this.job);
    }
    return material;
  }

  private async use({
    image: source,
    owner,
    scale = [1, 1],
    offset = [0, 0],
    wrap = [],
  }: RawTexture): Promise<TextureUse | undefined> {
    const { sideFiles, job } = this;
    const bytes = Array.isArray(source) ? await sideFiles.readImage(source, owner) : source;
    if (!bytes) return undefined;
    const place = Array.isArray(source) ? `${quote(source[0])} (${owner})` : owner;
    // Unlike glTF, these formats allow images of any kind.
    const excused: ErrorCode[] = sideFiles.toleratesMissingImages ? ['invalid-image', 'unsupported-format'] : [];
    const image = await cached(this.images, bytes, async () => {
      return (await job.excuse(decodeImage({ bytes, layers: [0], place }, job), excused, 'missing-image'))?.[0];
    });
    const [wrapU = 'repeat', wrapV = 'repeat'] = wrap;
    const transform = [scale[0], 0, 0, scale[1], offset[0], 1 - scale[1] - offset[1]];
    if (!transform.every((value) => Number.isFinite(Math.fround(value)))) {
      throw job.invalid(`the scale or offset of ${place} is not finite`);
    }
    const sampler = { wrapU, wrapV, magFilter: 'linear', minFilter: 'linear', mipmapFilter: 'linear' } as const;
    return image && { image, sampler, uvSet: 0, transform };
  }
}
