import { cached } from '../../math/cached.js';
import { limits } from '../limits.js';
import type { Bytes } from '../platform.js';
import type { BufferViews } from './buffer-views.js';
import type { Document } from './document.js';
import type { GltfAccessor } from './schema.js';

export const arrayTypes = {
  5120: Int8Array,
  5121: Uint8Array,
  5122: Int16Array,
  5123: Uint16Array,
  5124: Int32Array,
  5125: Uint32Array,
  5126: Float32Array,
} as const;

type ArrayType = (typeof arrayTypes)[keyof typeof arrayTypes];
export type Components = Int8Array | Uint8Array | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array;

export const widths = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16 } as const;

/** An accessor's content, tightly packed, in the type that the file stores. */
export interface Elements {
  values: Components;
  type: GltfAccessor['type'];
  normalized: boolean;
  place: string;
}

/** Reads each accessor once, as a view of the file's bytes where the layout allows. */
export class Accessors {
  private readonly document: Document;
  private readonly views: BufferViews;
  private readonly elements = new Map<number, Elements>();

  constructor(document: Document, views: BufferViews) {
    this.document = document;
    this.views = views;
  }

  get(index: number, referrer: string): Elements {
    return cached(this.elements, index, () => {
      const accessor = this.document.get('accessors', index, referrer);
      const place = `accessors[${index}]`;
      const values = this.applySparse(this.readDense(accessor, place), accessor, place);
      return { values, type: accessor.type, normalized: accessor.normalized, place };
    });
  }

  private readDense({ bufferView, byteOffset, componentType, count, type }: GltfAccessor, place: string): Components {
    const { job } = this.document;
    const Type = arrayTypes[componentType];
    // A view of the file's bytes counts too: accessors may overlap, and each is checked and uploaded by itself.
    const spend = (): void => job.spendBytes(count * widths[type] * 4, place);
    if (bufferView === undefined) {
      const limit = Math.max(limits.unbackedElements, job.bytesRead);
      if (count > limit) throw job.tooLarge(`the count of ${place}, which has no bufferView,`, count, limit);
      spend();
      return new Type(count * widths[type]);
    }
    const { byteStride } = this.document.get('bufferViews', bufferView, place);
    const range = this.range({ bufferView, byteOffset }, Type, widths[type], count, byteStride, place);
    spend();
    return gather(range, Type, widths[type], count, byteStride);
  }

  private applySparse(
    dense: Components,
    { sparse, componentType, count, type }: GltfAccessor,
    owner: string,
  ): Components {
    if (!sparse) return dense;
    const place = `${owner}.sparse`;
    const width = widths[type];
    const read = (where: ViewRange, Type: ArrayType, width: number): Components =>
      gather(this.range(where, Type, width, sparse.count, undefined, place), Type, width, sparse.count, undefined);
    const indices = read(sparse.indices, arrayTypes[sparse.indices.componentType], 1);
    const values = read(sparse.values, arrayTypes[componentType], width);
    const result = dense.slice();
    for (let i = 0; i < indices.length; i++) {
      if (indices[i] >= count) throw this.document.job.invalid(`${place} sets element ${indices[i]} of ${count}`);
      for (let c = 0; c < width; c++) result[indices[i] * width + c] = values[i * width + c];
    }
    return result;
  }

  /** The bytes from the first element to the end of the last, which may fall short of a whole stride. */
  private range(at: ViewRange, Type: ArrayType, width: number, count: number, stride: Stride, place: string): Bytes {
    const { job } = this.document;
    const bytes = this.views.get(at.bufferView, place);
    const size = width * Type.BYTES_PER_ELEMENT;
    const view = `bufferViews[${at.bufferView}]`;
    if (stride && stride < size)
      throw job.invalid(`${place} has elements of ${size} bytes, but ${view} a stride of ${stride}`);
    const end = at.byteOffset + (count && (count - 1) * (stride || size) + size);
    if (end > bytes.length) {
      throw job.invalid(`${place} needs ${end} bytes for its count of ${count}, but ${view} has ${bytes.length}`);
    }
    return bytes.subarray(at.byteOffset, end);
  }
}

type ViewRange = { bufferView: number; byteOffset: number };
/** Tightly packed if absent or 0. */
type Stride = number | undefined;

function gather(range: Bytes, Type: ArrayType, width: number, count: number, stride: Stride): Components {
  const unit = Type.BYTES_PER_ELEMENT;
  const step = (stride || width * unit) / unit;
  // glTF forbids misaligned data, but it exists.
  if (!Number.isInteger(step)) {
    const packed = gather(range, Uint8Array, width * unit, count, stride);
    return new Type(packed.buffer as ArrayBuffer, 0, count * width);
  }
  const bytes = range.byteOffset % unit === 0 ? range : range.slice();
  const source = new Type(bytes.buffer, bytes.byteOffset, bytes.length / unit);
  if (step === width) return source;
  const values = new Type(count * width);
  for (let from = 0, to = 0; to < values.length; from += step) {
    for (let c = 0; c < width; c++) values[to++] = source[from + c];
  }
  return values;
}
