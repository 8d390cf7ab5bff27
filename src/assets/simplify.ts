/** Makes a mesh's coarser levels of detail, as further indices into its own vertices. */
import type { VertexLayout } from '../gpu/layouts.js';
import { unpackDirection } from '../math/packing.js';
import type { PackedGeometry } from './mesh.js';
import { type Optimizer, optimizeVertexCache } from './optimizer.js';

export interface Simplified {
  indices: Uint32Array;
  /** In the mesh's units. */
  error: number;
}

const MIN_TRIANGLES = 12;
const ATTRIBUTES = 8;

export function simplify(
  optimizer: Optimizer,
  geometry: PackedGeometry,
  layout: VertexLayout,
  lockBorder: boolean,
): Simplified[] {
  const { simplifier } = optimizer;
  const { positions, attributes } = unpack(geometry.vertices, layout);
  const exact = weld(geometry, layout);
  const scale = simplifier.getScale(positions, 3);
  const weights = [0.1, 0.1, 0.1, 1, 1, 1, 1, 1];
  const levels: Simplified[] = [];
  let { length } = exact;
  for (let target = length / 2; target >= MIN_TRIANGLES * 3; target /= 2) {
    const [indices, error] = simplifier.simplifyWithAttributes(
      exact,
      positions,
      3,
      attributes,
      ATTRIBUTES,
      weights,
      null,
      Math.floor(target / 3) * 3,
      0.25,
      lockBorder ? ['LockBorder'] : [],
    );
    if (indices.length === 0 || indices.length > length * 0.8) break;
    optimizeVertexCache(optimizer, indices);
    levels.push({ indices, error: Math.max(error * scale, levels.at(-1)?.error ?? 0) });
    length = indices.length;
  }
  return levels;
}

function unpack(
  vertices: Uint32Array,
  { words, offsets }: VertexLayout,
): { positions: Float32Array; attributes: Float32Array } {
  const count = vertices.length / words;
  const floats = new Float32Array(vertices.buffer);
  const shorts = new Uint16Array(vertices.buffer);
  const positions = new Float32Array(count * 3);
  const attributes = new Float32Array(count * ATTRIBUTES);
  for (let vertex = 0, at = 0; vertex < count; vertex++, at += words) {
    unpackDirection(attributes, vertex * ATTRIBUTES, vertices[at + offsets.normal]);
    for (let i = 0; i < 3; i++) {
      positions[vertex * 3 + i] = floats[at + offsets.position + i];
      attributes[vertex * ATTRIBUTES + 3 + i] = shorts[(at + offsets.paint) * 2 + i] / 0xffff;
    }
    for (let i = 0; i < 2; i++) attributes[vertex * ATTRIBUTES + 6 + i] = floats[at + offsets.uv + i];
  }
  return { positions, attributes };
}

/** Points all indices of equal vertices at one of them. The simplifier takes each duplicate for a seam. */
function weld({ vertices, indices }: PackedGeometry, { words }: VertexLayout): Uint32Array {
  const count = vertices.length / words;
  const table = new Int32Array(2 ** (33 - Math.clz32(count))).fill(-1);
  const firsts = new Uint32Array(count);
  const equal = (a: number, b: number): boolean => {
    for (let i = 0; i < words; i++) if (vertices[a * words + i] !== vertices[b * words + i]) return false;
    return true;
  };
  for (let vertex = 0; vertex < count; vertex++) {
    let hash = 0;
    for (let i = 0; i < words; i++) {
      hash = Math.imul(hash ^ vertices[vertex * words + i], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let bucket = hash & (table.length - 1);
    while (table[bucket] >= 0 && !equal(table[bucket], vertex)) bucket = (bucket + 1) & (table.length - 1);
    if (table[bucket] < 0) table[bucket] = vertex;
    firsts[vertex] = table[bucket];
  }
  return Uint32Array.from(indices, (index) => firsts[index]);
}
