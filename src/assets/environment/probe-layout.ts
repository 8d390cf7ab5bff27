/**
 * A probe is what an environment map lights with: octahedral maps of it, each blurred for one roughness, in one layer
 * of a texture. The mirror's lies on top, and the others in a strip beneath it. The last serves diffuse light too.
 * `shaders/environment.wgsl` finds them as `prefilter.ts` places them.
 */
export const PROBE = {
  PROBE_WIDTH: 512,
  PROBE_HEIGHT: 640,
  PROBE_LEVELS: 8,
  /** Level `i` has a side of `BLURRED_SIDE >> i`, or `MIN_SIDE`, and ends at `(i + 1) * LEVEL_STRIDE`. */
  BLURRED_SIDE: 256,
  MIN_SIDE: 32,
  LEVEL_STRIDE: 64,
} as const;

/** The roughness of the first level. A perfect mirror would reflect a light that has no size in no pixel at all. */
export const MIN_ROUGHNESS = 0.05;
