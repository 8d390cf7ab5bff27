/** Argument checks. Each returns the value that it was given, or throws `invalid-argument`. */
import { ManyviewError } from './errors.js';

export function invalidArgument(name: string, value: unknown, expected: string): ManyviewError {
  return new ManyviewError('invalid-argument', `${name} must be ${expected}, not ${describe(value)}.`);
}

export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  if (Number.isInteger(value) && (value as number) >= min && (value as number) <= max) return value as number;
  throw invalidArgument(name, value, `an integer from ${min} to ${max}`);
}

export function checkFinite(name: string, value: unknown): number {
  if (Number.isFinite(value)) return value as number;
  throw invalidArgument(name, value, 'a finite number');
}

export function checkNonNegative(name: string, value: unknown): number {
  if (Number.isFinite(value) && (value as number) >= 0) return value as number;
  throw invalidArgument(name, value, 'a finite number, 0 or more');
}

export function checkPositive(name: string, value: unknown): number {
  if (typeof value === 'number' && value > 0) return value;
  throw invalidArgument(name, value, 'a number above 0');
}

/** A 32-bit mask. It may be negative, as JavaScript's `~` and `<<` make it, and comes back unsigned. */
export function checkMask(name: string, value: unknown): number {
  if (Number.isInteger(value) && (value as number) >= -(2 ** 31) && (value as number) < 2 ** 32)
    return (value as number) >>> 0;
  throw invalidArgument(name, value, 'a mask of 32 bits');
}

export function checkBetween(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw invalidArgument(name, value, `a number from ${min} to ${max}`);
}

/** Goes by the type's name, since an array from another realm is no instance of ours. */
export function checkArrayType<T extends ArrayBufferView>(name: string, array: T, types: readonly string[]): T {
  const type = (array as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag];
  if (type && types.includes(type)) return array;
  const given = type ? `a ${type}` : Array.isArray(array) ? 'a plain array' : describe(array);
  throw new ManyviewError('invalid-argument', `${name} must be a ${types.join(' or a ')}, not ${given}.`);
}

export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw invalidArgument(name, value, 'true or false');
}

export function checkString(name: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw invalidArgument(name, value, 'a string');
}

export function checkObject<T>(name: string, value: T): T {
  if (typeof value === 'object' && value !== null) return value;
  throw invalidArgument(name, value, 'an object');
}

export function checkChoice<T>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw invalidArgument(name, value, `one of ${choices.map(describe).join(', ')}`);
}

export function checkNumbers(name: string, value: ArrayLike<number>, length: number): ArrayLike<number> {
  let valid = value?.length === length;
  for (let i = 0; valid && i < length; i++) valid = Number.isFinite(value[i]);
  if (valid) return value;
  throw invalidArgument(name, value, `${length} finite numbers`);
}

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (!('length' in value) || !Number.isInteger(value.length)) return 'an object';
  const list = value as ArrayLike<unknown>;
  const shown = Array.from({ length: Math.min(list.length, 16) }, (_, i) => list[i]);
  const text = shown.map((item) => (typeof item === 'object' && item ? '{…}' : describe(item))).join(', ');
  return list.length > shown.length ? `${list.length} values: [${text}, …]` : `[${text}]`;
}

/** A size in MiB or GiB, for messages. */
export function formatBytes(bytes: number): string {
  return bytes >= 2 ** 30 ? `${(bytes / 2 ** 30).toFixed(1)} GiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}
