import type { Decoder, DecoderModule, Mesh } from 'draco3d';
import { cached } from '../../math/cached.js';
import { dracoModule } from '../decoders/draco-module.js';
import type { Bytes } from '../platform.js';
import { arrayTypes, type Components, type Elements, widths } from './accessors.js';
import type { BufferViews } from './buffer-views.js';
import type { Document } from './document.js';
import type { GltfAccessor, GltfDraco, GltfPrimitive } from './schema.js';

export interface DracoMesh {
  /** A point cloud has none. */
  indices?: Elements;
  attributes: Map<string, Elements>;
}

/** Draco's `DataType` for each component type of glTF. */
const dataTypes = { 5120: 1, 5121: 2, 5122: 3, 5123: 4, 5124: 5, 5125: 6, 5126: 9 } as const;

/** What the decoder starts with, and several times what it needs for a face or vertex with many attributes. */
const BASE_HEAP_BYTES = 16 * 2 ** 20;
const HEAP_BYTES_PER_ELEMENT = 2048;
/** Where the byte lies that tells a mesh from a point cloud, after the signature and the version. */
const KIND_OFFSET = 7;

/** Decodes the primitives of `KHR_draco_mesh_compression`, each stream once. */
export class DracoReader {
  private readonly document: Document;
  private readonly views: BufferViews;
  private readonly meshes = new Map<string, Promise<DracoMesh>>();

  constructor(document: Document, views: BufferViews) {
    this.document = document;
    this.views = views;
  }

  read(source: GltfPrimitive, extension: GltfDraco, place: string): Promise<DracoMesh> {
    const { job } = this.document;
    return cached(this.meshes, JSON.stringify([extension, source.attributes]), async () => {
      const bytes = this.views.get(extension.bufferView, place);
      const { count } = this.document.get('accessors', source.attributes.POSITION, `${place}.attributes.POSITION`);
      const elementCount = Math.max(statedFaceCount(bytes), count);
      job.spendBytes(12 * elementCount, place);
      const heapLimit = BASE_HEAP_BYTES + HEAP_BYTES_PER_ELEMENT * elementCount + 64 * bytes.length;
      try {
        return await dracoModule.use((draco) => this.decode(draco, bytes, extension, source, place), heapLimit);
      } catch (error) {
        const reason =
          error instanceof WebAssembly.RuntimeError || !(error instanceof Error) ? new Error('it is corrupt') : error;
        throw job.explain(reason, 'invalid-file', `the Draco data of ${place} cannot be decoded`);
      }
    });
  }

  private decode(
    draco: DecoderModule,
    bytes: Bytes,
    extension: GltfDraco,
    source: GltfPrimitive,
    place: string,
  ): DracoMesh {
    const { job } = this.document;
    const isMesh = bytes[KIND_OFFSET] === 1;
    const decoder = new draco.Decoder();
    const buffer = new draco.DecoderBuffer();
    const mesh = (isMesh ? new draco.Mesh() : new draco.PointCloud()) as Mesh;
    // Given an array in place of a pointer, the glue would copy it a byte at a time.
    const input = draco._malloc(bytes.length);
    draco.HEAPU8.set(bytes, input);
    buffer.Init(input as never, bytes.length);
    const status = isMesh ? decoder.DecodeBufferToMesh(buffer, mesh) : decoder.DecodeBufferToPointCloud(buffer, mesh);
    if (!status.ok()) throw new Error(status.error_msg());

    const result: DracoMesh = { attributes: new Map() };
    if (isMesh) {
      const values = copyOut(draco, 5125, 3 * mesh.num_faces(), (pointer, size) =>
        decoder.GetTrianglesUInt32Array(mesh, size, pointer),
      );
      result.indices = { values, type: 'SCALAR', normalized: false, place: `Draco indices of ${place}` };
    }
    for (const [name, id] of Object.entries(extension.attributes)) {
      if (source.attributes[name] === undefined) continue;
      const accessor = this.document.get('accessors', source.attributes[name], `${place}.attributes.${name}`);
      job.spendBytes(4 * mesh.num_points() * widths[accessor.type], place);
      const values = readAttribute(draco, decoder, mesh, id, accessor);
      result.attributes.set(name, { ...accessor, values, place: `Draco ${name} of ${place}` });
    }
    // After a failure the whole module is dropped instead.
    for (const object of [mesh, buffer, decoder]) draco.destroy(object);
    draco._free(input);
    return result;
  }
}

function readAttribute(
  draco: DecoderModule,
  decoder: Decoder,
  mesh: Mesh,
  id: number,
  accessor: GltfAccessor,
): Components {
  const attribute = decoder.GetAttributeByUniqueId(mesh, id);
  if (!(attribute as { ptr?: number }).ptr || attribute.num_components() !== widths[accessor.type]) {
    throw new Error(`it has no ${accessor.type} attribute with the id ${id}`);
  }
  const { componentType } = accessor;
  return copyOut(draco, componentType, mesh.num_points() * widths[accessor.type], (pointer, size) =>
    decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, dataTypes[componentType], size, pointer),
  );
}

/** Has the decoder fill a block of its own memory, and returns a copy of that. */
function copyOut(
  draco: DecoderModule,
  componentType: GltfAccessor['componentType'],
  length: number,
  fill: (pointer: number, size: number) => unknown,
): Components {
  const Type = arrayTypes[componentType];
  const size = length * Type.BYTES_PER_ELEMENT;
  const pointer = draco._malloc(size);
  if (!pointer || !fill(pointer, size)) throw new Error('its values do not fit the type of their accessor');
  const values = new Type(draco.HEAPU8.buffer as ArrayBuffer, pointer, length).slice();
  draco._free(pointer);
  return values;
}

/** The decoder allocates by this number before it has seen a face. 0 for streams in which it lies elsewhere. */
function statedFaceCount(bytes: Bytes): number {
  const [major, minor, kind, method, , flags] = bytes.subarray(5, 11);
  const hasMetadata = flags & 0x80;
  if (major !== 2 || minor !== 2 || kind !== 1 || hasMetadata) return 0;
  let offset = 11;
  const varint = (): number => {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      value += (bytes[offset] & 0x7f) * 2 ** shift;
      if (!(bytes[offset++] & 0x80)) break;
    }
    return value;
  };
  if (method === 1) {
    // Edgebreaker puts its kind of traversal and the vertex count first.
    offset++;
    varint();
  }
  return varint();
}
