/** Weights of a triangle's second and third corner, in ninths. */
type Point = [u: number, v: number];

const nine: Point[][] = [];
for (let u = 0; u < 9; u += 3) {
  for (let v = 0; u + v < 9; v += 3) {
    const diagonal: Point[] = [
      [u + 3, v],
      [u, v + 3],
    ];
    nine.push([[u, v], ...diagonal]);
    if (u + v < 6) nine.push([[u + 3, v + 3], ...diagonal.toReversed()]);
  }
}
// The first of the nine is split at its centroid, which leaves its edges as they are.
const eleven = [...nine[0].map((corner, i): Point[] => [corner, nine[0][(i + 1) % 3], [1, 1]]), ...nine.slice(1)];
const patterns = [nine.flat(), eleven.flat()];

/**
 * The same surface in ten times the triangles, which are split into nine and eleven by turns. Every edge is cut in
 * thirds, so a closed mesh stays closed. Both arrays hold nine numbers a triangle.
 */
export function subdivideTenfold(corners: Float32Array): Float32Array {
  const finer = new Float32Array(10 * corners.length);
  let to = 0;
  for (let from = 0; from < corners.length; from += 9) {
    for (const [u, v] of patterns[(from / 9) % 2]) {
      for (let at = from; at < from + 3; at++) {
        finer[to++] = ((9 - u - v) * corners[at] + u * corners[at + 3] + v * corners[at + 6]) / 9;
      }
    }
  }
  return finer.subarray(0, to);
}
