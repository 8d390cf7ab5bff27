import { type Job, quote } from '../job.js';
import { Scanner } from './scanner.js';

const scalarTypes = {
  char: 'int8',
  uchar: 'uint8',
  short: 'int16',
  ushort: 'uint16',
  int: 'int32',
  uint: 'uint32',
  long: 'int64',
  ulong: 'uint64',
  float: 'float32',
  double: 'float64',
} as const;

export type ScalarType = (typeof scalarTypes)[keyof typeof scalarTypes];

export interface PlyProperty {
  name: string;
  type: ScalarType;
  /** Of a list's length. */
  countType?: ScalarType;
}

export interface PlyElement {
  name: string;
  count: number;
  properties: PlyProperty[];
}

export interface PlyHeader {
  format: 'ascii' | 'binary_little_endian' | 'binary_big_endian';
  elements: PlyElement[];
  bodyOffset: number;
}

export const byteSizeOf = (type: ScalarType): number => Number(type.replace(/\D+/, '')) / 8;

export function readPlyHeader(bytes: Uint8Array, job: Job): PlyHeader {
  const scanner = new Scanner(bytes, job);
  const toType = (word: string): ScalarType => {
    const entry = Object.entries(scalarTypes).find((spellings) => spellings.includes(word));
    if (!entry) throw scanner.invalid(`${quote(word)} is not a type of PLY`);
    return entry[1];
  };
  const elements: PlyElement[] = [];
  let format = '';
  scanner.word();
  const endsLinesWithCrLf = bytes[scanner.offset] === 13 && bytes[scanner.offset + 1] === 10;
  for (let word = scanner.word(); word !== 'end_header'; word = scanner.word()) {
    if (word === '') throw scanner.unexpected('"end_header"');
    if (word === 'format') format = scanner.word();
    if (word === 'element') {
      const [name, count] = [scanner.word(), scanner.number()];
      if (!Number.isSafeInteger(count) || count < 0) throw scanner.invalid(`${count} is not a count`);
      elements.push({ name, count, properties: [] });
    }
    if (word === 'property') {
      const first = scanner.word();
      const countType = first === 'list' ? toType(scanner.word()) : undefined;
      const type = toType(countType ? scanner.word() : first);
      elements.at(-1)?.properties.push({ countType, type, name: scanner.word() });
    }
    scanner.skipLine();
  }
  if (format !== 'ascii' && format !== 'binary_little_endian' && format !== 'binary_big_endian') {
    throw job.invalid(`the PLY header has the unknown format ${quote(format)}`);
  }
  // Binary data may itself begin with a line feed, so only as much is skipped as ends the other lines.
  scanner.skipLine();
  if (!scanner.take('\r') || endsLinesWithCrLf) scanner.take('\n');
  return { format, elements, bodyOffset: scanner.offset };
}
