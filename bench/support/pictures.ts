import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'fast-png';
import { background } from '../contenders/contender.js';
import { output } from './paths.js';

/** The percentage of pixels that differ by more than 24 in a channel, among those that either RGBA picture draws on. */
export function percentOff(a: Uint8Array, b: Uint8Array): number {
  if (a.length !== b.length) return Number.NaN;
  let drawn = 0;
  let off = 0;
  for (let at = 0; at < a.length; at += 4) {
    let isDrawn = false;
    let isOff = false;
    for (let channel = 0; channel < 3; channel++) {
      const clear = background[channel] * 255;
      isDrawn ||= a[at + channel] !== clear || b[at + channel] !== clear;
      isOff ||= Math.abs(a[at + channel] - b[at + channel]) > 24;
    }
    if (isDrawn) drawn++;
    if (isOff) off++;
  }
  // Two empty pictures give NaN, which meets no target.
  return (100 * off) / drawn;
}

/** The picture with every drawn pixel black. */
export function silhouette(pixels: Uint8Array): Uint8Array {
  const result = Uint8Array.from(pixels);
  for (let at = 0; at < pixels.length; at += 4) {
    if ([0, 1, 2].some((channel) => pixels[at + channel] !== background[channel] * 255)) result.fill(0, at, at + 3);
  }
  return result;
}

export function savePicture(name: string, [width, height]: readonly number[], data: Uint8Array): void {
  mkdirSync(output, { recursive: true });
  writeFileSync(join(output, `${name}.png`), encode({ width, height, data }));
}
