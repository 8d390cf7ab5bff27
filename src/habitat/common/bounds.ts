import { type mat4, vec3 } from 'gl-matrix';
import type { Bounds } from '../../api/types.js';

/** How many times the size of the scene an object may lie from its middle before it counts as a stray. */
const STRAY_DISTANCE = 10;

export function transformBounds({ min, max }: Bounds, matrix: mat4): Bounds {
  const corners = Array.from({ length: 8 }, (_, bits) =>
    min.map((low, axis) => (bits & (1 << axis) ? max[axis] : low)),
  );
  return enclose(corners.map((corner) => vec3.transformMat4(corner, corner, matrix)));
}

/** Around all boxes but strays: simulations park unused objects far away, and drop others through the floor. */
export function overviewOf(boxes: Bounds[]): Bounds | undefined {
  if (boxes.length === 0) return undefined;
  const centres = boxes.map(({ min, max }) => vec3.lerp([], min, max, 0.5));
  const middle = [0, 1, 2].map((axis) =>
    quantile(
      centres.map((centre) => centre[axis]),
      0.5,
    ),
  );
  const distances = centres.map((centre) => vec3.distance(centre, middle));
  const size = boxes.reduce((most, { min, max }) => Math.max(most, vec3.distance(min, max)), quantile(distances, 0.75));
  const kept = boxes.filter((_, index) => distances[index] <= STRAY_DISTANCE * size);
  return enclose(kept.flatMap(({ min, max }) => [min, max]));
}

function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];
}

function enclose(points: vec3[]): Bounds {
  const bounds: Bounds = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
  for (const point of points) {
    vec3.min(bounds.min, bounds.min, point);
    vec3.max(bounds.max, bounds.max, point);
  }
  return bounds;
}
