import { cornersOf, type Indices } from '../geometry.js';
import type { Topology } from '../model.js';

const [POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP] = [0, 1, 2, 3, 4, 5];

export function topologyOf(mode: number): Topology {
  return mode === POINTS ? 'points' : mode <= LINE_STRIP ? 'lines' : 'triangles';
}

/** Whether the mode is a strip, a loop or a fan. */
export function isConnected(mode: number): boolean {
  return mode !== POINTS && mode !== LINES && mode !== TRIANGLES;
}

/** Unrolls strips, loops and fans, which restart at an index that is no vertex. Drops indices left over at the end. */
export function toList(indices: Indices, mode: number, vertexCount = Number.POSITIVE_INFINITY): Indices {
  const count = indices.length;
  const corners = cornersOf[topologyOf(mode)];
  if (!isConnected(mode)) return count % corners ? indices.subarray(0, count - (count % corners)) : indices;
  const list = new (indices instanceof Uint32Array ? Uint32Array : Uint16Array)(corners * count);
  let to = 0;
  for (let i = 0, start = 0; i <= count; i++) {
    if (i === count || indices[i] >= vertexCount) {
      if (mode === LINE_LOOP && i - start >= 2) {
        list[to++] = indices[i - 1];
        list[to++] = indices[start];
      }
      start = i + 1;
    } else if (i - start >= corners - 1) {
      // Every other triangle of a strip is wound the other way.
      const swap = mode === TRIANGLE_STRIP ? (i - start) & 1 : 0;
      if (corners === 3) list[to++] = indices[mode === TRIANGLE_STRIP ? i - 2 : start];
      list[to++] = indices[i - 1 + swap];
      list[to++] = indices[i - swap];
    }
  }
  return list.subarray(0, to);
}
