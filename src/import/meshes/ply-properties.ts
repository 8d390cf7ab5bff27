import { List } from './list.js';
import type { PlyLists } from './ply-body.js';
import type { PlyElement } from './ply-header.js';

/** Values that an element has for each row, with how to take them from one. */
export interface Column<T> {
  values: T;
  fill(row: Float64Array, index: number): void;
}

/** The indices of the first set of scalar properties that the element has in full. */
export function find({ properties }: PlyElement, spellings: string[]): number[] | undefined {
  return spellings
    .map((names) => names.split(' ').map((name) => properties.findIndex((p) => p.name === name && !p.countType)))
    .find((indices) => !indices.includes(-1));
}

export function listsOf<T extends Int32Array | Float32Array>(
  { properties }: PlyElement,
  name: RegExp,
  Type: new (length: number) => T,
): PlyLists<T> {
  const property = properties.findIndex((p) => p.countType && name.test(p.name));
  return { property, items: new List(Type), sizes: new List(Uint32Array) };
}

/** RGBA, from 0 to 1. */
export function colorsOf(element: PlyElement): Column<Float32Array> | undefined {
  const rgb = find(element, ['red green blue', 'diffuse_red diffuse_green diffuse_blue', 'r g b']);
  if (!rgb) return undefined;
  const { type } = element.properties[rgb[0]];
  const full = type.startsWith('float') ? 1 : type === 'uint16' ? 0xffff : 0xff;
  const values = new Float32Array(4 * element.count).fill(1);
  const fill = (row: Float64Array, i: number): void => {
    for (let c = 0; c < 3; c++) values[4 * i + c] = row[rgb[c]] / full;
  };
  return { values, fill };
}

/** A negative number, by which files say "none", reads as `none`. */
export function naturalsOf(element: PlyElement, name: string, none: number): Column<Uint32Array> | undefined {
  const [property] = find(element, [name]) ?? [];
  if (property === undefined) return undefined;
  const values = new Uint32Array(element.count);
  const fill = (row: Float64Array, i: number): void => {
    values[i] = row[property] < 0 ? none : row[property];
  };
  return { values, fill };
}
