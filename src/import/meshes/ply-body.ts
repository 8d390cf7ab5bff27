import type { Job } from '../job.js';
import { viewOf } from '../text.js';
import { List } from './list.js';
import { byteSizeOf, type PlyElement, type PlyHeader, type ScalarType } from './ply-header.js';
import { Scanner } from './scanner.js';

/** Between two looks at the signal. */
const ROWS_AT_ONCE = 2 ** 15;

/** The lists of one property, one after another. */
export interface PlyLists {
  items: List<Int32Array>;
  sizes: List<Uint32Array>;
}

/** Reads the rows of a PLY's elements, text or binary, in the file's order. */
export class PlyBody {
  private readonly job: Job;
  private readonly view: DataView;
  private readonly scanner: Scanner | undefined;
  private readonly littleEndian: boolean;
  private offset: number;

  constructor(bytes: Uint8Array, { format, bodyOffset }: PlyHeader, job: Job) {
    this.job = job;
    this.view = viewOf(bytes);
    this.littleEndian = format === 'binary_little_endian';
    this.offset = bodyOffset;
    this.scanner = format === 'ascii' ? new Scanner(bytes, job) : undefined;
    if (this.scanner) this.scanner.offset = bodyOffset;
  }

  /** Call before allocating by an element's count. */
  checkCount({ name, count, properties }: PlyElement): void {
    let rowBytes = 0;
    for (const { type, countType } of properties) rowBytes += this.scanner ? 1 : byteSizeOf(countType ?? type);
    const left = this.view.byteLength - (this.scanner?.offset ?? this.offset);
    if (count * rowBytes > left) {
      throw this.job.invalid(`the PLY is truncated: ${left} bytes cannot hold its count of ${count} for "${name}"`);
    }
  }

  /** Hands each row's scalars to `onRow`, by property, and returns the lists of the property at `listIndex`. */
  async read(
    element: PlyElement,
    listIndex: number,
    onRow?: (row: Float64Array, index: number) => void,
  ): Promise<PlyLists> {
    const { properties, count } = element;
    const listCount = listIndex < 0 ? 0 : count;
    const lists = { items: new List(Int32Array, 3 * listCount), sizes: new List(Uint32Array, listCount) };
    const row = new Float64Array(properties.length);
    const readRows = (start: number, end: number): void => {
      for (let index = start; index < end; index++) {
        for (let p = 0; p < properties.length; p++) {
          const { type, countType } = properties[p];
          row[p] = this.next(countType ?? type);
          if (!countType) continue;
          if (!(Number.isInteger(row[p]) && row[p] >= 0)) {
            throw this.job.invalid(`${element.name} ${index} has a list of ${row[p]} items`);
          }
          if (p === listIndex) lists.sizes.push(row[p]);
          for (let item = 0; item < row[p]; item++) {
            const value = this.next(type);
            if (p !== listIndex) continue;
            if ((value | 0) !== value) throw this.job.invalid(`${element.name} ${index} has the index ${value}`);
            lists.items.push(value);
          }
        }
        onRow?.(row, index);
      }
    };
    for (let start = 0; start < count && properties.length > 0; start += ROWS_AT_ONCE) {
      try {
        readRows(start, Math.min(start + ROWS_AT_ONCE, count));
      } catch (error) {
        if (!(error instanceof RangeError) || this.offset <= this.view.byteLength) throw error;
        throw this.job.invalid(`the PLY is truncated: it ends inside its ${count} rows of "${element.name}"`);
      }
      await this.job.breathe();
    }
    return lists;
  }

  private next(type: ScalarType): number {
    if (this.scanner) return this.scanner.number();
    const view = this.view;
    const little = this.littleEndian;
    switch (type) {
      case 'float32':
        return view.getFloat32(this.advance(4), little);
      case 'uint8':
        return view.getUint8(this.advance(1));
      case 'int32':
        return view.getInt32(this.advance(4), little);
      case 'uint32':
        return view.getUint32(this.advance(4), little);
      case 'float64':
        return view.getFloat64(this.advance(8), little);
      case 'int8':
        return view.getInt8(this.advance(1));
      case 'int16':
        return view.getInt16(this.advance(2), little);
      case 'uint16':
        return view.getUint16(this.advance(2), little);
      default:
        return Number(view.getBigInt64(this.advance(8), little));
    }
  }

  private advance(byteCount: number): number {
    this.offset += byteCount;
    return this.offset - byteCount;
  }
}
