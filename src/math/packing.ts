/** Encodings that `shaders/packing.wgsl` and WGSL's own `unpack` functions undo. */

export function packUnorm16x2(x: number, y: number): number {
  return toUnorm16(x) | (toUnorm16(y) << 16);
}

function toUnorm16(value: number): number {
  return (Math.min(Math.max(value, 0), 1) * 65535 + 0.5) | 0;
}

/** A direction of any length as a point on an unfolded octahedron, good to 0.004 degrees. */
export function packDirection(direction: Float64Array): number {
  const scale = 1 / (Math.abs(direction[0]) + Math.abs(direction[1]) + Math.abs(direction[2]));
  let u = direction[0] * scale;
  let v = direction[1] * scale;
  if (direction[2] < 0) {
    const folded = (1 - Math.abs(v)) * (u < 0 ? -1 : 1);
    v = (1 - Math.abs(u)) * (v < 0 ? -1 : 1);
    u = folded;
  }
  return (Math.round(u * 32767) & 0xffff) | (Math.round(v * 32767) << 16);
}

export function unpackDirection(out: Float32Array, at: number, word: number): void {
  const u = ((word << 16) >> 16) / 32767;
  const v = (word >> 16) / 32767;
  const z = 1 - Math.abs(u) - Math.abs(v);
  const fold = Math.max(-z, 0);
  const x = u < 0 ? u + fold : u - fold;
  const y = v < 0 ? v + fold : v - fold;
  const length = Math.sqrt(x * x + y * y + z * z);
  out[at] = x / length;
  out[at + 1] = y / length;
  out[at + 2] = z / length;
}
