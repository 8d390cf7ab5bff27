import { quote } from '../../api/errors.js';
import type { Job } from '../job.js';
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
  /** The type of a list's length. Absent for a scalar. */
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
  /** The images that `comment TextureFile` names, in order. */
  textureFiles: string[];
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
  scanner.skipLine();
  const endsLinesWithCr = scanner.take('\r') && !scanner.take('\n');
  const textureFiles: string[] = [];
  for (let word = scanner.word(); word !== 'end_header'; word = scanner.word()) {
    if (word === '') throw scanner.unexpected('"end_header"');
    if (word === 'format') format = scanner.word();
    if (word === 'comment') {
      const file = /^TextureFile:?\s+(.+)/i.exec(scanner.restOfLine())?.[1];
      if (file) textureFiles.push(file);
    }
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
  // Binary data may itself begin with a line feed, which shows only where a carriage return alone ends lines.
  scanner.skipLine();
  if (!scanner.take('\r') || !endsLinesWithCr) scanner.take('\n');
  return { format, elements, textureFiles, bodyOffset: scanner.offset };
}
