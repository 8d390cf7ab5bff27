import { cached } from '../../math/cached.js';
import { firstNonFinite, type Indices, largest, zeroNonFinite } from '../geometry.js';
import type { Job } from '../job.js';
import { type Components, type Elements, widths } from './accessors.js';

/** Turns accessors into checked attributes, once each, so that primitives that share one share its array. */
export class Attributes {
  private readonly job: Job;
  private readonly floats = new Map<Elements, Float32Array>();
  private readonly mendedArrays = new Map<Elements, Float32Array>();
  private readonly colorArrays = new Map<Elements, Float32Array>();
  private readonly largest = new Map<Elements, number>();

  constructor(job: Job) {
    this.job = job;
  }

  /** Floats that place geometry, and so must be finite. */
  exact(elements: Elements, type: Elements['type'], use: string): Float32Array {
    this.checkType(elements, type, use);
    return cached(this.floats, elements, () => {
      const floats = toFloats(elements.values, elements.normalized);
      const bad = firstNonFinite(floats);
      if (bad < 0) return floats;
      const element = Math.floor(bad / widths[type]);
      throw this.job.invalid(`${use} (${elements.place}) is not finite: element ${element} has ${floats[bad]}`);
    });
  }

  /** Floats that only shade geometry, in which a NaN or an infinity reads as 0. */
  mended(elements: Elements, type: Elements['type'], use: string, normalized = elements.normalized): Float32Array {
    this.checkType(elements, type, use);
    return cached(this.mendedArrays, elements, () => zeroNonFinite(toFloats(elements.values, normalized), this.job));
  }

  /** RGBA. Integers are always fractions, though exporters forget to say so. */
  colors(elements: Elements, use: string, alpha: number): Float32Array {
    if (elements.type !== 'VEC3') return this.mended(elements, 'VEC4', use, true);
    return cached(this.colorArrays, elements, () => {
      const rgb = this.mended(elements, 'VEC3', use, true);
      const rgba = new Float32Array((rgb.length / 3) * 4).fill(alpha);
      for (let from = 0, to = 0; from < rgb.length; to++) {
        for (let c = 0; c < 3; c++) rgba[to++] = rgb[from++];
      }
      return rgba;
    });
  }

  /** @param mayRestart Whether the type's largest value, where it is no vertex, may stand for a restart. */
  indices(elements: Elements, vertexCount: number, mayRestart: boolean, use: string): Indices {
    this.checkType(elements, 'SCALAR', use);
    const indices = unsigned(elements.values);
    if (!indices) throw this.job.invalid(`${use} (${elements.place}) holds floats, not integers`);
    const most = cached(this.largest, elements, () => largest(indices));
    if (most < vertexCount || indices.length === 0) return indices;
    const restart = 2 ** (8 * indices.BYTES_PER_ELEMENT) - 1;
    if (mayRestart && indices.every((index) => index < vertexCount || index === restart)) return indices;
    throw this.job.invalid(
      `${use} (${elements.place}) has the index ${most}, out of range for ${vertexCount} vertices`,
    );
  }

  checkType(elements: Elements, type: Elements['type'], use: string): void {
    if (elements.type !== type) throw this.job.invalid(`${use} (${elements.place}) is ${elements.type}, not ${type}`);
  }
}

function toFloats(values: Components, normalized: boolean): Float32Array {
  if (values instanceof Float32Array) return values;
  if (!normalized) return new Float32Array(values);
  const signed = values instanceof Int8Array || values instanceof Int16Array || values instanceof Int32Array;
  const one = 2 ** (8 * values.BYTES_PER_ELEMENT - Number(signed)) - 1;
  const floats = new Float32Array(values.length);
  for (let i = 0; i < floats.length; i++) floats[i] = Math.max(values[i] / one, -1);
  return floats;
}

/** glTF has no signed indices, but some writers do. A negative one reads as too large. */
function unsigned(values: Components): Indices | undefined {
  if (values instanceof Float32Array) return undefined;
  if (values instanceof Int8Array) return new Uint8Array(values);
  if (values instanceof Int16Array) return new Uint16Array(values);
  return values instanceof Int32Array ? new Uint32Array(values) : values;
}
