import { cached } from '../../math/cached.js';
import { loadDecoder } from '../decoders/load-decoder.js';
import { type Indices, sequence } from '../geometry.js';
import type { Primitive } from '../model.js';
import type { Accessors, Elements } from './accessors.js';
import { Attributes } from './attributes.js';
import type { BufferViews } from './buffer-views.js';
import type { Document } from './document.js';
import type { DracoMesh, DracoReader } from './draco.js';
import type { Materials } from './materials.js';
import type { GltfPrimitive, MeshView } from './schema.js';
import { isConnected, toList, topologyOf } from './topology.js';
import { type VertexStore, Vertices } from './vertices.js';

/** One way in which a node uses a primitive. */
export interface PrimitiveUse {
  source: GltfPrimitive;
  place: string;
  material: number | undefined;
  view: MeshView | undefined;
  morphWeights: number[];
  skinned: boolean;
}

export interface BuiltPrimitive {
  primitive: Primitive;
  /** How many joints its skin must have. */
  jointCount: number;
}

/** Builds one `Primitive` for each distinct use. */
export class Primitives {
  private readonly document: Document;
  private readonly views: BufferViews;
  private readonly materials: Materials;
  private readonly store: VertexStore;
  private readonly built = new Map<string, BuiltPrimitive | undefined>();
  private readonly lists = new Map<string, Indices>();
  private draco: DracoReader | undefined;

  constructor(document: Document, views: BufferViews, accessors: Accessors, materials: Materials) {
    const { job } = document;
    this.document = document;
    this.views = views;
    this.materials = materials;
    this.store = { job, accessors, attributes: new Attributes(job), morphed: new Map(), influences: new Map() };
  }

  /** Gives `undefined` for a primitive with nothing to draw. */
  async get(use: PrimitiveUse): Promise<BuiltPrimitive | undefined> {
    const { source, place, material, view, morphWeights, skinned } = use;
    const key = `${place} ${material} ${view?.meshViewIndexOffset} ${view?.meshViewIndexCount} ${skinned} ${morphWeights}`;
    if (this.built.has(key) || source.attributes.POSITION === undefined) return this.built.get(key);
    let draco: DracoMesh | undefined;
    const compressed = source.extensions.KHR_draco_mesh_compression;
    if (compressed) {
      this.draco ??= new (await loadDecoder(import('./draco.js'))).DracoReader(this.document, this.views);
      draco = await this.draco.read(source, compressed, place);
    }
    await this.document.job.breathe();
    return cached(this.built, key, () => this.build(use, draco));
  }

  private build(use: PrimitiveUse, draco: DracoMesh | undefined): BuiltPrimitive | undefined {
    const { source, place } = use;
    const vertices = new Vertices(this.store, source, draco?.attributes, use.morphWeights, place);
    const indices = this.indices(use, draco?.indices, vertices.count);
    if (indices.length === 0) return undefined;

    const { material, uvSets, normalMapped } = this.materials.get(use.material, place);
    const normals = vertices.floats('NORMAL', 'VEC3');
    // glTF says to ignore tangents that come without normals.
    const needsTangents = this.document.job.context.tangents && normalMapped && normals;
    const uvs: Primitive['uvs'] = [];
    for (const set of uvSets) uvs[set] = vertices.floats(`TEXCOORD_${set}`, 'VEC2');
    const influences = use.skinned ? vertices.influences() : undefined;
    const primitive: Primitive = {
      topology: topologyOf(source.mode),
      indices,
      positions: vertices.positions,
      normals,
      tangents: needsTangents ? vertices.floats('TANGENT', 'VEC4') : undefined,
      colors: vertices.floats('COLOR_0', 'VEC4'),
      uvs: Array.from(uvs),
      joints: influences?.joints,
      weights: influences?.weights,
      material,
    };
    return { primitive, jointCount: influences?.jointCount ?? 0 };
  }

  private indices({ source, place, view }: PrimitiveUse, decoded: Elements | undefined, vertexCount: number): Indices {
    const { job, accessors, attributes } = this.store;
    const use = `${place}.indices`;
    const elements = decoded ?? (source.indices === undefined ? undefined : accessors.get(source.indices, use));
    // Draco gives a list, even for a strip.
    const mode = decoded && source.mode > 4 ? 4 : source.mode;
    const stored = elements && attributes.indices(elements, vertexCount, isConnected(mode), use);
    const key = `${elements?.place ?? vertexCount} ${mode} ${view?.meshViewIndexOffset} ${view?.meshViewIndexCount}`;
    return cached(this.lists, key, () => {
      let indices = stored ?? sequence(vertexCount);
      if (view) {
        const first = view.meshViewIndexOffset / (stored?.BYTES_PER_ELEMENT ?? 4);
        const end = first + view.meshViewIndexCount;
        if (!Number.isInteger(first) || end > indices.length) {
          throw job.invalid(`a mesh view selects indices ${first} to ${end} of ${place}, which has ${indices.length}`);
        }
        indices = indices.subarray(first, end);
      }
      job.spendBytes(indices.byteLength, use);
      return toList(indices, mode, vertexCount);
    });
  }
}
