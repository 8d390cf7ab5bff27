import type { Output } from '../api/types.js';

/** How each output is handed to the user. */
export const OUTPUT_ARRAYS = {
  color: { Type: Uint8Array, channels: 4 },
  depth: { Type: Float32Array, channels: 1 },
  instanceId: { Type: Uint32Array, channels: 1 },
  semanticId: { Type: Uint32Array, channels: 1 },
  normal: { Type: Float32Array, channels: 3 },
} as const satisfies Record<Output, unknown>;

export function pixelBytes(output: Output): number {
  const { Type, channels } = OUTPUT_ARRAYS[output];
  return Type.BYTES_PER_ELEMENT * channels;
}
