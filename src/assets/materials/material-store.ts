import type { ColorSpace, Warning } from '../../api/types.js';
import { BufferUsage } from '../../gpu/flags.js';
import type { Gpu } from '../../gpu/gpu.js';
import { MAP_ROLES, MATERIAL } from '../../gpu/layouts.js';
import type { Material, Model, Sampler, TextureRole } from '../../import/model.js';
import type { Lease } from '../memory/lease.js';
import { bufferPool, type Page, type Pool } from '../memory/pool.js';
import { textureRequests } from './texture-requests.js';
import type { TextureArray, TextureSlot, TextureStore } from './texture-store.js';

/** A material's textures, in the order of their bindings. */
export const TEXTURE_ROLES: readonly TextureRole[] = ['baseColor', ...MAP_ROLES];

export interface TextureBinding {
  readonly array: TextureArray;
  readonly sampler: Sampler;
  /** Equal for equal bindings. */
  readonly key: string;
}

/** One for each of `TEXTURE_ROLES`. A gap samples nothing, and so goes with any other material's texture. */
export type TextureBindings = readonly (TextureBinding | undefined)[];

/** A material whose textures are on the GPU. */
export interface StoredMaterial {
  readonly source: Material;
  readonly bindings: TextureBindings;
  /** The `SURFACE` bits of its base colour texture. */
  readonly textureBits: number;
  /** For `pbr` only: its place in the material table, and the two UV sets that its other textures use. */
  readonly table?: Page<GPUBuffer>;
  readonly index: number;
  readonly mapUvSets: readonly number[];
}

export interface MaterialSettings {
  pbr: boolean;
  colorSpace: ColorSpace;
  warn(warning: Warning): void;
}

type Slots = Partial<Record<TextureRole, TextureSlot>>;

/** Uploads materials' textures and, for `pbr`, the table of their factors. */
export class MaterialStore {
  private readonly table: Pool<GPUBuffer>;

  constructor(
    private readonly gpu: Gpu,
    private readonly textures: TextureStore,
    private readonly settings: MaterialSettings,
  ) {
    this.table = bufferPool(gpu, 'materials', MATERIAL.bytes, BufferUsage.STORAGE);
  }

  async add(model: Model, generateMipmaps: boolean, lease: Lease): Promise<Map<Material, StoredMaterial>> {
    const materials = materialsOf(model);
    const { requests, uses } = textureRequests(materials, this.settings.colorSpace === 'srgb', generateMipmaps);
    const uploaded = await this.textures.add(requests, lease);
    const stored = new Map<Material, StoredMaterial>();
    for (const [index, source] of materials.entries()) {
      const slots: Slots = Object.fromEntries(uses[index].map(([role, request]) => [role, uploaded[request]]));
      const mapUvSets = [...new Set(MAP_ROLES.flatMap((role) => source.textures[role]?.uvSet ?? []))];
      if (mapUvSets.length > 2) {
        const message = `${model.label}: a material uses over two UV sets beside its base colour's. The rest read the first.`;
        this.settings.warn({ code: 'too-many-uv-sets', message });
      }
      const row = this.settings.pbr
        ? lease.hold(await this.table.allocate(1, materials.length - stored.size))
        : undefined;
      if (row) {
        const record = materialRecord(source, slots, mapUvSets);
        this.gpu.device.queue.writeBuffer(row.page.resource, row.offset * MATERIAL.bytes, record);
      }
      stored.set(source, {
        source,
        bindings: TEXTURE_ROLES.map((role) => bind(slots[role], source.textures[role]?.sampler)),
        textureBits: slots.baseColor?.bits ?? 0,
        table: row?.page,
        index: row?.offset ?? 0,
        mapUvSets,
      });
    }
    return stored;
  }
}

export function materialsOf(model: Model): Material[] {
  return [...new Set(model.templates.flatMap(({ parts }) => parts.map((part) => part.primitive.material)))];
}

function bind(slot: TextureSlot | undefined, sampler: Sampler | undefined): TextureBinding | undefined {
  return slot && sampler && { array: slot.array, sampler, key: `${slot.array.name} ${samplerKey(sampler)}` };
}

export function samplerKey({ wrapU, wrapV, magFilter, minFilter, mipmapFilter }: Sampler): string {
  return [wrapU, wrapV, magFilter, minFilter, mipmapFilter].join();
}

function materialRecord(material: Material, slots: Slots, mapUvSets: number[]): Float32Array<ArrayBuffer> {
  const record = new Float32Array(MATERIAL.words);
  const { offsets } = MATERIAL;
  for (const factor of ['metallic', 'roughness', 'normalScale', 'occlusionStrength'] as const) {
    record[offsets[factor]] = material[factor];
  }
  record.set(material.emissive, offsets.emissive);
  for (const role of MAP_ROLES) {
    const use = material.textures[role];
    if (!use) continue;
    const [a, b, c, d, u, v] = use.transform;
    record.set([a, c, u, Number(mapUvSets[1] === use.uvSet)], offsets[`${role}U`]);
    record.set([b, d, v, slots[role]?.bits ?? 0], offsets[`${role}V`]);
  }
  return record;
}
