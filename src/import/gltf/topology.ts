import { cornersOf, type Indices } from '../geometry.js';
import type { Topology } from '../model.js';

const [POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP] = [0, 1, 2, 3, 4, 5];

export function topologyOf(mode: number): Topology {
  return mode === POINTS ? 'points' : mode <= LINE_STRIP ? 'lines' : 'triangles';
}

/** Unrolls strips, loops and fans, and drops indices left over at the end. */
export function toList(indices: Indices, mode: number): Indices {
  const count = indices.length;
  if (mode === POINTS || mode === LINES || mode === TRIANGLES) {
    const spare = count % cornersOf[topologyOf(mode)];
    return spare ? indices.subarray(0, count - spare) : indices;
  }
  const List = indices instanceof Uint32Array ? Uint32Array : Uint16Array;
  if (mode === LINE_LOOP || mode === LINE_STRIP) {
    const list = new List(count < 2 ? 0 : 2 * (mode === LINE_LOOP ? count : count - 1));
    for (let i = 0; i < list.length; i++) list[i] = indices[((i + 1) >> 1) % count];
    return list;
  }
  const list = new List(3 * Math.max(count - 2, 0));
  for (let i = 0, to = 0; to < list.length; i++) {
    // Every other triangle of a strip is wound the other way.
    const swap = mode === TRIANGLE_STRIP ? i & 1 : 0;
    list[to++] = indices[mode === TRIANGLE_STRIP ? i : 0];
    list[to++] = indices[i + 1 + swap];
    list[to++] = indices[i + 2 - swap];
  }
  return list;
}
