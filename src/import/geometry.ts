import type { Job } from './job.js';
import type { Material, Primitive, Topology } from './model.js';

export type Indices = Primitive['indices'];

export const cornersOf: Record<Topology, number> = { points: 1, lines: 2, triangles: 3 };

/** glTF's default material. */
export function defaultMaterial(): Material {
  return {
    baseColor: [1, 1, 1, 1],
    alphaMode: 'opaque',
    alphaCutoff: 0.5,
    doubleSided: false,
    unlit: false,
    metallic: 1,
    roughness: 1,
    emissive: [0, 0, 0],
    normalScale: 1,
    occlusionStrength: 1,
    textures: {},
  };
}

export function identity(): Float64Array {
  return Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1);
}

/** 0, 1, 2 and so on. */
export function sequence(count: number): Indices {
  const indices = count <= 0xffff ? new Uint16Array(count) : new Uint32Array(count);
  for (let i = 0; i < count; i++) indices[i] = i;
  return indices;
}

export function largest(values: Indices): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

/** The index of the first NaN or infinity, or -1. */
export function firstNonFinite(values: Float32Array): number {
  // Only these give something else than 0 when taken from themselves.
  for (let i = 0; i < values.length; i++) if (values[i] - values[i] !== 0) return i;
  return -1;
}

/** Exporters leave NaNs in the normals and UVs of degenerate faces. Copies `values` only if it has to. */
export function zeroNonFinite(values: Float32Array, job: Job): Float32Array {
  if (firstNonFinite(values) < 0) return values;
  job.warn('non-finite-attribute', 'some normals, UVs, colours or weights are not finite, and read as 0.');
  return values.map((value) => (Number.isFinite(value) ? value : 0));
}

/** Clamps to the range from 0 to 1. */
export const unit = (value: number): number => Math.min(Math.max(value, 0), 1);
