/** Measures of triangles whose corners are indices into xyz positions. */

function dot(p: Float32Array, a: number, b: number, c: number, d: number): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) sum += (p[b * 3 + axis] - p[a * 3 + axis]) * (p[d * 3 + axis] - p[c * 3 + axis]);
  return sum;
}

export function longestEdge(p: Float32Array, a: number, b: number, c: number): number {
  return Math.sqrt(Math.max(dot(p, a, b, a, b), dot(p, a, c, a, c), dot(p, b, c, b, c)));
}

export function area(p: Float32Array, a: number, b: number, c: number): number {
  return Math.sqrt(Math.max(dot(p, a, b, a, b) * dot(p, a, c, a, c) - dot(p, a, b, a, c) ** 2, 0)) / 2;
}

export function inradius(p: Float32Array, a: number, b: number, c: number): number {
  const [ab, ac, bc] = [dot(p, a, b, a, b), dot(p, a, c, a, c), dot(p, b, c, b, c)];
  return (2 * area(p, a, b, c)) / (Math.sqrt(ab) + Math.sqrt(ac) + Math.sqrt(bc)) || 0;
}

/** Whether `point` lies more than `distance` outside the triangle's box: a quick way to rule it out. */
export function isFarFromTriangle(
  p: Float32Array,
  point: number,
  a: number,
  b: number,
  c: number,
  distance: number,
): boolean {
  for (let axis = 0; axis < 3; axis++) {
    const low = p[point * 3 + axis] - distance;
    const high = p[point * 3 + axis] + distance;
    const x = p[a * 3 + axis];
    const y = p[b * 3 + axis];
    const z = p[c * 3 + axis];
    if ((x < low && y < low && z < low) || (x > high && y > high && z > high)) return true;
  }
  return false;
}

export function distanceToTriangle(p: Float32Array, point: number, a: number, b: number, c: number): number {
  const bb = dot(p, a, b, a, b);
  const bc = dot(p, a, b, a, c);
  const cc = dot(p, a, c, a, c);
  const pb = dot(p, a, point, a, b);
  const pc = dot(p, a, point, a, c);
  const pp = dot(p, a, point, a, point);
  const u = (cc * pb - bc * pc) / (bb * cc - bc * bc);
  const v = (bb * pc - bc * pb) / (bb * cc - bc * bc);
  const squared =
    u >= 0 && v >= 0 && u + v <= 1
      ? pp - u * pb - v * pc
      : Math.min(toEdge(pp, pb, bb), toEdge(pp, pc, cc), toEdge(pp - 2 * pb + bb, pc - pb - bc + bb, bb - 2 * bc + cc));
  return Math.sqrt(Math.max(squared, 0));
}

/** The squared distance to an edge, from the dot products of the point and the edge, both taken from its start. */
function toEdge(pointPoint: number, pointEdge: number, edgeEdge: number): number {
  const along = edgeEdge > 0 ? Math.min(Math.max(pointEdge / edgeEdge, 0), 1) : 0;
  return pointPoint - along * (2 * pointEdge - along * edgeEdge);
}
