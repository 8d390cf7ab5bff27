import type { Job } from '../job.js';
import { viewOf } from '../text.js';
import type { List } from './list.js';
import { byteSizeOf, type PlyElement, type PlyHeader, type ScalarType } from './ply-header.js';
import { Scanner } from './scanner.js';

/** How many rows are read between two looks at the abort signal. */
const ROWS_AT_ONCE = 2 ** 15;

/** The lists of one property, one after another. */
export interface PlyLists<T extends Int32Array | Float32Array = Int32Array | Float32Array> {
  /** The property's index in its element, or -1 if there is no such property. */
  property: number;
  items: List<T>;
  sizes: List<Uint32Array>;
}

/** Reads the rows of a PLY's elements, text or binary, in the file's order. */
export class PlyBody {
  private readonly job: Job;
  private readonly view: DataView;
  private readonly scanner: Scanner | undefined;
  private readonly littleEndian: boolean;
  private readonly elements: PlyElement[];
  /** How many more lines than rows a text body has. Below 0, rows share lines. */
  private readonly spareLines: number = 0;
  private hasExtraValues = false;
  private offset: number;

  constructor(bytes: Uint8Array, { format, elements, bodyOffset }: PlyHeader, job: Job) {
    this.job = job;
    this.view = viewOf(bytes);
    this.littleEndian = format === 'binary_little_endian';
    this.offset = bodyOffset;
    this.scanner = format === 'ascii' ? new Scanner(bytes, job) : undefined;
    this.elements = elements.filter(({ count, properties }) => count > 0 && properties.length > 0);
    if (!this.scanner) return;
    for (this.scanner.offset = bodyOffset; this.scanner.more(); this.scanner.skipLine()) this.spareLines++;
    for (const { count } of this.elements) this.spareLines -= count;
    this.scanner.offset = bodyOffset;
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

  /** Hands each row's scalars to `onRow`, by property, and fills the `lists` that are wanted. */
  async read(
    element: PlyElement,
    lists: PlyLists[],
    onRow?: (row: Float64Array, index: number) => void,
  ): Promise<void> {
    const { name, properties, count } = element;
    const listOf = properties.map((_, p) => lists.find(({ property }) => property === p));
    const row = new Float64Array(properties.length);
    const readRows = (start: number, end: number): void => {
      for (let index = start; index < end; index++) {
        this.scanner?.more();
        for (let p = 0; p < properties.length; p++) {
          const { type, countType } = properties[p];
          // Blender's point clouds declare a list that they do not write.
          if (countType && !listOf[p] && this.spareLines === 0 && this.scanner?.moreOnLine() === false) continue;
          row[p] = this.next(countType ?? type);
          if (!countType) continue;
          if (!(Number.isInteger(row[p]) && row[p] >= 0)) {
            throw this.job.invalid(`${name} ${index} has a list of ${row[p]} items`);
          }
          const list = listOf[p];
          const holdsIndices = list?.items.Type === Int32Array;
          list?.sizes.push(row[p]);
          for (let item = 0; item < row[p]; item++) {
            const value = this.next(type);
            if (holdsIndices && (value | 0) !== value)
              throw this.job.invalid(`${name} ${index} has the index ${value}`);
            list?.items.push(value);
          }
        }
        if (this.spareLines >= 0 && this.scanner?.moreOnLine()) this.hasExtraValues = true;
        if (this.spareLines >= 0) this.scanner?.skipLine();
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
  }

  /** Data that is left over shows that the header does not describe the body, so that what was read may be garbage. */
  checkEnd(): void {
    const { scanner, view, job, elements } = this;
    if (this.hasExtraValues)
      job.warn('extra-data', 'some rows have more values than the PLY header lists, which are left out.');
    const start = scanner?.offset ?? this.offset;
    const rest = new Uint8Array(view.buffer, view.byteOffset + start, view.byteLength - start);
    const first = rest.find((byte) => byte > 0x20);
    if (first === undefined || (scanner && !/[-+.\d]/.test(String.fromCharCode(first)))) return;
    const misread = scanner
      ? elements.length > 1 || this.spareLines < 0
      : elements.some(({ count }) => count > 1 && rest.length % count === 0);
    const text = `${rest.length} bytes follow the rows that the PLY header lists`;
    if (misread) throw job.invalid(`${text}, so its counts or properties are wrong`);
    job.warn('extra-data', `${text}, and are left out.`);
  }

  private next(type: ScalarType): number {
    if (this.scanner) {
      // Where the file has exactly one line for each row, a row cannot continue on the next line.
      if (this.spareLines === 0 && !this.scanner.moreOnLine()) throw this.scanner.unexpected('a number');
      return this.scanner.number();
    }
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
