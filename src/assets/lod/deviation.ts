/**
 * Measures how far a level strays from its mesh. The simplifier's own figure is an average over planes, which is
 * small for a border that slides along a wall, and for a thin part that is gone.
 */
import { distanceToTriangle, inradius, isFarFromTriangle } from '../../math/triangle.js';
import type { Surface } from './surface.js';

// Each vertex that has strayed costs a search of all triangles, so there is a limit to how many are sought out.
const MAX_STRAY_SEARCH = 2 ** 18;
/** Of a large mesh, about this many vertices are measured, evenly spread. */
const MAX_MEASURED = 4096;
/** A vertex has strayed when it lies this many times as far as the simplifier's estimate. */
const STRAY_RATIO = 1.5;

interface Deviation {
  /** The greatest, or the estimate if that is more. */
  distance: number;
  /** Vertices of the mesh that have strayed from what is left of their part. */
  strays: number[];
}

export function measureDeviation(surface: Surface, level: Uint32Array, estimate: number): Deviation {
  const { positions, parts, partSizes } = surface;
  const settled = new Uint8Array(parts.length);
  for (const vertex of level) settled[vertex] = 1;
  const triangles = level.length / 3;
  const stride = Math.ceil(parts.length / MAX_MEASURED);
  const strayed = estimate * STRAY_RATIO;
  const strays: number[] = [];
  let worst = estimate;
  let seen = 0;
  let last = 0;

  for (const vertex of surface.indices) {
    if (settled[vertex]) continue;
    settled[vertex] = 1;
    if (seen++ % stride > 0) continue;
    const enough = strays.length * triangles < MAX_STRAY_SEARCH ? Math.min(worst, strayed) : worst;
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
    if (nearest > Math.max(enough, strayed)) strays.push(vertex);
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
