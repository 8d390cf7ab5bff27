export const OUTSIDE = 0;
/** Crosses a side of the view, so it needs its tile's scissor. */
export const ON_EDGE = 1;
/** Within all four sides. The near and far planes are the hardware's to cut. */
export const INSIDE = 2;

/**
 * Tests a box against the planes of a clip matrix, given as rows. The box is tested as it lies, not as a sphere or
 * a realigned box around it. Comparisons are written so that a matrix with a NaN or an infinity is `OUTSIDE`.
 */
export function classifyBox(clip: Float64Array, boxes: Float64Array, at: number): number {
  // biome-ignore format: a centre, then half extents
  const x = boxes[at], y = boxes[at + 1], z = boxes[at + 2], dx = boxes[at + 3], dy = boxes[at + 4], dz = boxes[at + 5];
  // biome-ignore format: the row of w, applied to the centre and to each half extent
  const w = clip[12] * x + clip[13] * y + clip[14] * z + clip[15], wx = clip[12] * dx, wy = clip[13] * dy, wz = clip[14] * dz;

  let result = INSIDE;
  for (let row = 0; row < 12; row += 4) {
    const center = clip[row] * x + clip[row + 1] * y + clip[row + 2] * z + clip[row + 3];
    const cx = clip[row] * dx;
    const cy = clip[row + 1] * dy;
    const cz = clip[row + 2] * dz;
    const reachBelow = Math.abs(wx - cx) + Math.abs(wy - cy) + Math.abs(wz - cz);
    if (!(w - center + reachBelow >= 0)) return OUTSIDE;
    if (row === 8) return center + Math.abs(cx) + Math.abs(cy) + Math.abs(cz) >= 0 ? result : OUTSIDE;

    const reachAbove = Math.abs(wx + cx) + Math.abs(wy + cy) + Math.abs(wz + cz);
    if (!(w + center + reachAbove >= 0)) return OUTSIDE;
    if (!(w - center > reachBelow && w + center > reachAbove)) result = ON_EDGE;
  }
  return result;
}

/** The least clip w in a box: its distance along the view axis, or 1 for an orthographic camera. */
export function nearestW(clip: Float64Array, boxes: Float64Array, at: number): number {
  let w = clip[15];
  for (let axis = 0; axis < 3; axis++) {
    w += clip[12 + axis] * boxes[at + axis] - Math.abs(clip[12 + axis]) * boxes[at + 3 + axis];
  }
  return w;
}
