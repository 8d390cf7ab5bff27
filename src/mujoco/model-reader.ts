import { checkFinite, checkNumbers, checkObject } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { MjModelLike, ModelArray } from './arrays.js';

/**
 * Reads a model's arrays with their bounds checked. In WebAssembly they are views that empty when the heap grows, so a
 * reader is used at once and not kept across an `await`.
 */
export class ModelReader {
  private readonly arrays = new Map<ModelArray, ArrayLike<number>>();

  constructor(readonly model: MjModelLike) {
    const { geom_type, vis, stat } = checkObject('model', model);
    if (!geom_type || !vis?.headlight || !vis.map || !vis.global || !stat) {
      throw new ManyviewError('invalid-argument', 'model must be an MjModel, with geom_type, vis and stat.');
    }
    checkNumbers('model.stat.center', stat.center, 3);
    checkFinite('model.stat.extent', stat.extent);
  }

  count(name: ModelArray): number {
    return this.array(name).length;
  }

  /** @param fallback For a MuJoCo that does not have the array. */
  number(name: ModelArray, index: number, fallback?: number): number {
    if (fallback !== undefined && this.count(name) === 0) return fallback;
    return this.row(name, index, 1)[0];
  }

  /** Row `index` of an array with `size` columns. */
  row(name: ModelArray, index: number, size: number): number[] {
    const array = this.range(name, index * size, size);
    return Array.from({ length: size }, (_, i) => Number(array[index * size + i]));
  }

  /** The whole array, checked to have `length` values from `start` on. */
  range(name: ModelArray, start: number, length: number): ArrayLike<number> {
    const array = this.array(name);
    if (start >= 0 && length >= 0 && start + length <= array.length) return array;
    const message = `model.${name} has ${array.length} values, and those from ${start} to ${start + length - 1} are needed.`;
    throw new ManyviewError('invalid-argument', message);
  }

  array(name: ModelArray): ArrayLike<number> {
    const array = this.arrays.get(name) ?? ((this.model[name] ?? []) as ArrayLike<number>);
    this.arrays.set(name, array);
    return array;
  }
}
