import { rendererColor } from '../api/color.js';
import type { ColorSpace, MeshData, PartMaterial, Pixels, TemplatePart } from '../api/types.js';
import { mapCube } from './cube-mapping.js';
import { mapFlat } from './flat-mapping.js';
import { type Geometry, geometryOf } from './geometry.js';
import type { ModelReader } from './model-reader.js';
import { pixelsOf, TextureType } from './textures.js';

export type ShapeKind = 'geom' | 'site';

/** A geom or a site that is shown. */
export interface Shape {
  kind: ShapeKind;
  index: number;
  /** The template's name, without the model's prefix. */
  template: string;
}

/** A geom's or a site's colour counts over its material's, unless it is this. */
const DEFAULT_RGBA = [0.5, 0.5, 0.5, 1];

/** `mjtTextureRole`: the base colour has one of these. */
const [RGB_ROLE, RGBA_ROLE] = [1, 8];

/** Makes templates of geoms and sites. Those that look alike share one, so that they are drawn as instances. */
export class Templates {
  readonly parts: Record<string, TemplatePart[]> = {};
  private readonly names = new Map<string, string | undefined>();
  private readonly geometries = new Map<string, Geometry | undefined>();
  private readonly images = new Map<number, Pixels>();

  constructor(
    private readonly reader: ModelReader,
    private readonly colorSpace: ColorSpace,
  ) {}

  /** The geoms or sites in `groups`, less any that is wholly transparent or repeats an earlier one. */
  shapesOf(kind: ShapeKind, groups: readonly number[]): Shape[] {
    const { reader } = this;
    const shapes: Shape[] = [];
    const placed = new Set<string>();
    for (let index = 0; index < reader.count(`${kind}_type`); index++) {
      // MuJoCo has six groups, and counts any other as the nearest of them.
      if (!groups.includes(Math.min(Math.max(reader.number(`${kind}_group`, index, 0), 0), 5))) continue;
      const template = this.templateOf(kind, index);
      if (!template) continue;
      // Models made from URDFs have each mesh twice, to be seen and to collide. The first shows, as it does to `mj_ray`.
      const place = kind === 'geom' ? this.placeOf(index) : undefined;
      if (place && placed.has(`${template} ${place}`) && this.parts[template][0].material?.color?.[3] === 1) continue;
      placed.add(`${template} ${place}`);
      shapes.push({ kind, index, template });
    }
    return shapes;
  }

  /** A key that is equal for geoms that always have the same pose. */
  private placeOf(geom: number): string | undefined {
    const { reader } = this;
    if (reader.count('geom_bodyid') === 0) return undefined;
    return [
      reader.number('geom_bodyid', geom),
      reader.row('geom_pos', geom, 3),
      reader.row('geom_quat', geom, 4),
    ].join();
  }

  private templateOf(kind: ShapeKind, index: number): string | undefined {
    const { reader } = this;
    const [type, size] = [reader.number(`${kind}_type`, index), reader.row(`${kind}_size`, index, 3)];
    const [asset, material] = [reader.number(`${kind}_dataid`, index, -1), reader.number(`${kind}_matid`, index, -1)];
    const own = reader.row(`${kind}_rgba`, index, 4);
    const isDefault = own.every((value, channel) => value === DEFAULT_RGBA[channel]);
    const rgba = material >= 0 && isDefault ? reader.row('mat_rgba', material, 4) : own;
    if (rgba[3] <= 0) return undefined;

    const shapeKey = [type, size, asset].join();
    return remembered(this.names, [shapeKey, material, rgba].join(), () => {
      const geometry = remembered(this.geometries, shapeKey, () => geometryOf(reader, type, size, asset));
      if (!geometry) return undefined;
      const { mesh, texture } = this.textured(geometry, material);
      this.parts[`${kind} ${index}`] = [{ source: mesh, material: { ...this.finish(rgba, material), texture } }];
      return `${kind} ${index}`;
    });
  }

  private textured(geometry: Geometry, material: number): { mesh: MeshData; texture?: Pixels } {
    const { reader } = this;
    const roleCount = reader.count('mat_texid') / (reader.count('mat_rgba') / 4);
    const ids = material >= 0 && roleCount > 0 ? reader.row('mat_texid', material, roleCount) : [];
    // In MuJoCo versions without texture roles, a material has one texture.
    const id = (roleCount === 1 ? ids : [ids[RGB_ROLE], ids[RGBA_ROLE]]).find((candidate) => candidate >= 0);
    if (id === undefined) return { mesh: geometry.mesh };

    const texture = remembered(this.images, id, () => pixelsOf(reader, id));
    const isUniform = Boolean(reader.number('mat_texuniform', material, 0));
    if (reader.number('tex_type', id) !== TextureType.Flat)
      return { mesh: mapCube(geometry, texture, isUniform), texture };
    return { mesh: mapFlat(geometry, reader.row('mat_texrepeat', material, 2), isUniform), texture };
  }

  private finish(rgba: number[], material: number): PartMaterial {
    const value = (name: 'emission' | 'specular' | 'shininess' | 'metallic' | 'roughness', fallback: number): number =>
      material < 0 ? fallback : this.reader.number(`mat_${name}`, material, fallback);
    const color = rendererColor(rgba.map(saturate), this.colorSpace);
    const glow = rendererColor(
      rgba.slice(0, 3).map((channel) => Math.max(channel * value('emission', 0), 0)),
      this.colorSpace,
    );
    // The GGX lobe that is as wide as MuJoCo's Blinn-Phong one. With no specular colour it has no highlight at all.
    const phongRoughness =
      value('specular', 0.5) > 0 ? (2 / (128 * Math.max(value('shininess', 0.5), 0) + 2)) ** 0.25 : 1;
    const roughness = value('roughness', -1);
    return {
      color,
      emissive: glow,
      metallic: saturate(value('metallic', 0)),
      roughness: roughness < 0 ? phongRoughness : saturate(roughness),
    };
  }
}

function saturate(value: number): number {
  return Math.min(Math.max(value, 0), 1);
}

function remembered<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as V;
}
