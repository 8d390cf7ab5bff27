/**
 * Measures how far a level strays from its mesh. The simplifier's own figure is an average over planes, which is
 * small for a border that slides along a wall, and for a thin part that is gone.
 */
import { distanceToTriangle, inradius, isFarFromTriangle } from '../../math/triangle.js';
import type { Surface } from './surface.js';

// Each vertex that has strayed costs a search of all triangles, so there is a limit to how many are sought out.
const MAX_STRAY_SEARCH = 2 ** 18;
/** A large mesh is measured at about this many vertices, evenly spread. */
const MAX_MEASURED = 4096;
/** A vertex has strayed when it lies this many times as far as the simplifier's estimate. */
const STRAY_RATIO = 1.5;
/** A round rod keeps 83% of its area with three sides, and 64% as a ribbon, which vanishes edge-on. */
const MIN_THIN_SHARE = 0.7;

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
  return { distance: Math.max(worst, widestAcrossSeams(surface, level), thinned(surface, level, strays)), strays };
}

/**
 * A rod that tapers to a line is everywhere near the rod, and yet covers no pixel. Returns the most length that a thin
 * part has lost that way, and adds such parts' vertices to `strays`.
 */
function thinned(surface: Surface, level: Uint32Array, strays: number[]): number {
  if (surface.thinAreas.size === 0) return 0;
  const areas = surface.areasOf(level);
  const starved = new Set<number>();
  let longest = 0;
  for (const [part, whole] of surface.thinAreas) {
    const share = (areas.get(part) ?? 0) / whole;
    if (!(share < MIN_THIN_SHARE)) continue;
    starved.add(part);
    longest = Math.max(longest, (1 - share) * (surface.partSizes.get(part) ?? 0));
  }
  for (const [vertex, part] of starved.size > 0 ? surface.parts.entries() : [])
    if (starved.has(part)) strays.push(vertex);
  return longest;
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
