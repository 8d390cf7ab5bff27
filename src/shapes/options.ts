import { checkBoolean, checkChoice, checkInteger, checkObject, invalidArgument } from '../api/checks.js';
import { type OptionsCheck, optionsCheck, warnOnConsole } from '../api/unknown-options.js';

/** The axis that a round shape turns about, or that a flat one faces. */
export type Axis = 'x' | 'y' | 'z';

/** Along one direction. A grid of this many both ways has 33 million triangles. */
const MAX_SEGMENTS = 4096;

/** Each shape keeps its check of option names, so that a misspelling warns once. */
const namesChecks = new Map<string, OptionsCheck<object>>();

function namesCheckOf(shape: string, defaults: object): OptionsCheck<object> {
  const names = Object.fromEntries(Object.keys(defaults).map((name) => [name, 1]));
  const check = namesChecks.get(shape) ?? optionsCheck<object>(`the options of ${shape}`, names);
  namesChecks.set(shape, check);
  return check;
}

/** One shape's options over their defaults. Each getter checks its option, and an error names the shape. */
export class ShapeOptions<T extends object> {
  private readonly values: Record<string, unknown>;

  constructor(
    private readonly shape: string,
    given: T,
    defaults: Record<keyof T, unknown>,
  ) {
    const entries = Object.entries(checkObject(`${shape}: options`, given)).filter(([, value]) => value !== undefined);
    namesCheckOf(shape, defaults)(given, warnOnConsole);
    this.values = { ...defaults, ...Object.fromEntries(entries) };
  }

  length(name: keyof T & string): number {
    const value = this.values[name];
    if (isLength(value)) return value;
    throw invalidArgument(`${this.shape}: ${name}`, value, 'a finite number, 0 or more');
  }

  /** Reads an option of `count` lengths, where one number stands for all. */
  lengths(name: keyof T & string, count: number): number[] {
    const list = this.list(name, count);
    if (list.length === count && list.every(isLength)) return list;
    throw invalidArgument(`${this.shape}: ${name}`, this.values[name], `1 or ${count} finite numbers, 0 or more`);
  }

  count(name: keyof T & string, least: number): number {
    return checkInteger(`${this.shape}: ${name}`, this.values[name], least, MAX_SEGMENTS);
  }

  /** Reads an option of two counts, where one number stands for both. */
  countPair(name: keyof T & string): number[] {
    const list = this.list(name, 2);
    if (list.length !== 2) throw invalidArgument(`${this.shape}: ${name}`, this.values[name], '1 or 2 integers');
    return list.map((value) => checkInteger(`${this.shape}: ${name}`, value, 1, MAX_SEGMENTS));
  }

  flag(name: keyof T & string): boolean {
    return checkBoolean(`${this.shape}: ${name}`, this.values[name]);
  }

  get axis(): Axis {
    return checkChoice<Axis>(`${this.shape}: axis`, this.values.axis, ['x', 'y', 'z']);
  }

  private list(name: string, count: number): unknown[] {
    const value = this.values[name];
    return typeof value === 'number' ? Array(count).fill(value) : Array.from((value ?? []) as ArrayLike<unknown>);
  }
}

function isLength(value: unknown): value is number {
  return Number.isFinite(value) && (value as number) >= 0;
}
