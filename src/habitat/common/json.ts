// The parts from which the schemas of recordings and of datasets are made, and the words for what breaks them.
import { vec4 } from 'gl-matrix';
import * as v from 'valibot';
import { messageOf } from '../../api/errors.js';
import { printable } from './paths.js';

// Leaves room to add and rotate numbers before they are narrowed to 32-bit floats.
const LARGEST = 1e30;
/** A vector or a quaternion that is no longer than this has no direction. */
export const SHORTEST = 1e-6;

const NOT_OBJECT = 'should be an object';
const EXCERPT_LENGTH = 80;

const isNumber = (value: unknown): boolean => typeof value === 'number' && Math.abs(value) <= LARGEST;

/** Most of a recording is such arrays, so each is checked in one step and not by a schema for every number. */
function isNumbers(value: unknown, length: number): value is number[] {
  if (!Array.isArray(value) || value.length !== length) return false;
  for (let index = 0; index < length; index++) if (!isNumber(value[index])) return false;
  return true;
}

export function numbers(length: number): v.GenericSchema<number[]> {
  return v.custom<number[]>((value) => isNumbers(value, length), `should be ${length} finite numbers`);
}

export function list<Item extends v.GenericSchema>(item: Item): v.ArraySchema<Item, string> {
  return v.array(item, 'should be an array');
}

// To valibot an array is an object too, and it would pass as one whose members are all absent.
const notArray = v.custom<object>((value) => !Array.isArray(value), NOT_OBJECT);

/** An object with these members. Others are ignored. */
export function object<Entries extends v.ObjectEntries>(
  entries: Entries,
): v.GenericSchema<unknown, v.InferOutput<v.ObjectSchema<Entries, string>>> {
  return v.pipe(notArray as v.GenericSchema, v.object(entries, NOT_OBJECT) as never);
}

/** An object whose members have any names, and all one type. */
export function dictionary<Value>(
  value: v.GenericSchema<unknown, Value>,
): v.GenericSchema<unknown, Record<string, Value>> {
  return v.pipe(notArray as v.GenericSchema, v.record(v.string(), value, NOT_OBJECT) as never);
}

/** One of these words, in any letter case. It comes out in lower case. */
export function keyword<const Word extends string>(...words: Word[]): v.GenericSchema<unknown, Word> {
  const expected = `should be ${words.slice(0, -1).join(', ')} or ${words.at(-1)}`;
  return v.pipe(v.string(expected), v.toLowerCase(), v.picklist(words, expected));
}

export const text = v.string('should be a string');
export const flag = v.boolean('should be true or false');
export const number = v.custom<number>(isNumber, 'should be a finite number');
export const integer = v.custom<number>(Number.isSafeInteger, 'should be an integer');
export const semanticId = v.pipe(integer, v.maxValue(0xffffffff, 'should fit in 32 bits'));
export const vector = numbers(3);
export const color = v.custom<number[]>((value) => isNumbers(value, 3) || isNumbers(value, 4), 'should be RGB or RGBA');
export const quaternion = v.custom<number[]>(
  (value) => isNumbers(value, 4) && vec4.squaredLength(value) > SHORTEST ** 2,
  'should be a rotation as [w, x, y, z]',
);

/** The JSON path and the fault, as in `.lights[0].color should be RGB or RGBA, but is "red"`. */
export function describeIssue({ path, input, message }: v.BaseIssue<unknown>): string {
  const steps = (path ?? []).map(({ key }) =>
    /^[a-z_]\w*$/i.test(String(key)) ? `.${key}` : `[${JSON.stringify(key)}]`,
  );
  if (input === undefined) return `${printable(steps.join(''))} is missing`;
  const kind = message === NOT_OBJECT && Array.isArray(input) ? ', an array' : '';
  return printable(`${steps.join('')} ${message}, but is ${excerpt(input)}${kind}`);
}

/** Like `JSON.stringify` cut short, but for values of any size or depth, and for those that JSON has no word for. */
function excerpt(value: unknown): string {
  let spelt = '';
  const spell = (part: unknown): void => {
    if (typeof part !== 'object' || part === null) {
      spelt += typeof part === 'string' ? JSON.stringify(part.slice(0, EXCERPT_LENGTH)) : String(part);
      return;
    }
    const isArray = Array.isArray(part);
    let separator = '';
    spelt += isArray ? '[' : '{';
    for (const [key, member] of isArray ? part.entries() : Object.entries(part)) {
      if (spelt.length > EXCERPT_LENGTH) break;
      spelt += isArray ? separator : `${separator}${JSON.stringify(key)}:`;
      separator = ',';
      spell(member);
    }
    spelt += isArray ? ']' : '}';
  };
  spell(value);
  return spelt.length > EXCERPT_LENGTH ? `${spelt.slice(0, EXCERPT_LENGTH - 3)}...` : spelt;
}

/** Why `JSON.parse` refused some trimmed text, as the end of a sentence about the file. */
export function diagnoseJson(source: string, error: unknown): string {
  if (source === '') return 'is empty. Copy it again.';
  if (source.startsWith('<')) return 'is an HTML or XML page, not JSON. Check the address that it came from.';
  if (source.startsWith('version https://git-lfs')) return 'is a Git LFS pointer. Run git lfs pull.';
  if (!/^[{[]/.test(source)) return `starts with ${JSON.stringify(source.slice(0, 40))}, and is not JSON.`;
  return `is not valid JSON (${printable(messageOf(error).replace(/\s+/g, ' '))}). Correct it, or copy it again.`;
}
