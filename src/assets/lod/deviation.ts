/**
 * Measures how far a level strays from its mesh. The simplifier's own figure is an average over planes, which is
 * small for a border that slides along a wall, and for a thin part that is gone.
 */
import { distanceToTriangle, inradius, isFarFromTriangle } from '../../math/triangle.js';
import type { Surface } from './surface.js';

// Each vertex that has strayed costs a search of all triangles, so there is a limit to how many are sought out.
const MAX_STRAY_SEARCH = 2 ** 22;

export interface Deviation {
  /** The greatest, or the tolerance if that is more. */
  distance: number;
  /** Vertices of the mesh that lie past the tolerance from what is left of their part. */
  strays: number[];
}

export function measureDeviation(surface: Surface, level: Uint32Array, tolerance: number): Deviation {
  const { positions, parts, partSizes } = surface;
  const settled = new Uint8Array(parts.length);
  for (const vertex of level) settled[vertex] = 1;
  const triangles = level.length / 3;
  const strays: number[] = [];
  let worst = tolerance;
  let last = 0;

  for (const vertex of surface.indices) {
    if (settled[vertex]) continue;
    settled[vertex] = 1;
    const enough = strays.length * triangles < MAX_STRAY_SEARCH ? tolerance : worst;
    const part = parts[vertex];
    // A part that is gone is missed only as much as it was large.
    let nearest = partSizes.get(part) ?? 0;
    // A level keeps the order of its mesh, so the search starts where the last one ended, and spreads both ways.
    for (let step = 0, start = last; step < triangles && nearest > enough; step++) {
      const triangle = (start + (step & 1 ? (step + 1) >> 1 : triangles - (step >> 1))) % triangles;
      const a = level[triangle * 3];
      const b = level[triangle * 3 + 1];
      const c = level[triangle * 3 + 2];
      if (parts[a] !== part || isFarFromTriangle(positions, vertex, a, b, c, nearest)) continue;
      const distance = distanceToTriangle(positions, vertex, a, b, c);
      if (distance >= nearest) continue;
      nearest = distance;
      last = triangle;
    }
    if (nearest > enough) strays.push(vertex);
    if (nearest > worst) worst = nearest;
  }
  return { distance: Math.max(worst, widestAcrossSeams(surface, level)), strays };
}

/** A triangle that spans two charts shows texels that belong to neither. */
function widestAcrossSeams({ positions, charts }: Surface, level: Uint32Array): number {
  let widest = 0;
  for (let i = 0; i < level.length; i += 3) {
    const [a, b, c] = [level[i], level[i + 1], level[i + 2]];
    if (charts[a] !== charts[b] || charts[a] !== charts[c]) widest = Math.max(widest, inradius(positions, a, b, c));
  }
  return widest;
}
