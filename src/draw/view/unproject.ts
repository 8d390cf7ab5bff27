/** Views back through a projection's rows, whose clip w depends on z alone. */

/** What turns a z of view space into a distance along the view. */
export function depthSignOf(rows: Float64Array): number {
  return (rows[14] || -rows[10]) > 0 ? 1 : -1;
}

/** Finds the point (`w` 1) or the direction (`w` 0) of view space that has a given z and is seen at (x, y), from -1 to 1. */
export function unproject(out: Float64Array, rows: Float64Array, x: number, y: number, z: number, w: number): void {
  const clipW = rows[14] * z + rows[15] * w;
  const restX = x * clipW - rows[2] * z - rows[3] * w;
  const restY = y * clipW - rows[6] * z - rows[7] * w;
  const area = rows[0] * rows[5] - rows[1] * rows[4];
  out[0] = (restX * rows[5] - restY * rows[1]) / area;
  out[1] = (restY * rows[0] - restX * rows[4]) / area;
  out[2] = z;
}
