/** Equirectangular images: -Z in the middle, +X to its right, and +Y at the top. */
import type { FloatImage } from '../../import/images/radiance.js';
import { clamp } from '../../math/arrays.js';

/** Gives each new texel the mean of what it covers on the sphere, so that a small sun keeps its power. */
export function resize(image: FloatImage, width: number, height: number): FloatImage {
  if (width === image.width && height === image.height) return image;
  const columns = overlaps(image.width, width, (u) => u);
  const rows = overlaps(image.height, height, (v) => -Math.cos(v * Math.PI));
  const source = image.data;
  const data = new Float32Array(width * height * 4);
  for (const row of rows) {
    for (const column of columns) {
      const from = (row.from * image.width + column.from) * 4;
      const to = (row.to * width + column.to) * 4;
      const weight = row.weight * column.weight;
      for (let channel = 0; channel < 3; channel++) data[to + channel] += source[from + channel] * weight;
    }
  }
  return { width, height, data };
}

/** Interpolates the colour in a direction of any length. */
export function sample(out: Float64Array, { width, height, data }: FloatImage, direction: Float64Array): void {
  const x = direction[0];
  const z = direction[2];
  const u = (Math.atan2(x, -z) / (2 * Math.PI) + 1.5) * width - 0.5;
  const v = clamp((Math.atan2(Math.sqrt(x * x + z * z), direction[1]) / Math.PI) * height - 0.5, 0, height - 1);
  const column = Math.floor(u);
  const row = Math.floor(v);
  const left = (column % width) * 4;
  const right = ((column + 1) % width) * 4;
  for (let channel = 0; channel < 3; channel++) {
    const top = row * width * 4 + channel;
    const bottom = Math.min(row + 1, height - 1) * width * 4 + channel;
    const above = data[top + left] + (data[top + right] - data[top + left]) * (u - column);
    const below = data[bottom + left] + (data[bottom + right] - data[bottom + left]) * (u - column);
    out[channel] = above + (below - above) * (v - row);
  }
}

interface Overlap {
  from: number;
  to: number;
  /** The share of the new texel that the old one covers. */
  weight: number;
}

/** @param area Of the sphere, up to a place from 0 to 1 along the axis. */
function overlaps(oldSize: number, newSize: number, area: (place: number) => number): Overlap[] {
  const found: Overlap[] = [];
  for (let to = 0; to < newSize; to++) {
    const [start, end] = [to / newSize, (to + 1) / newSize];
    for (let from = Math.floor((to * oldSize) / newSize); from * newSize < (to + 1) * oldSize; from++) {
      const covered = area(Math.min(end, (from + 1) / oldSize)) - area(Math.max(start, from / oldSize));
      found.push({ from, to, weight: covered / (area(end) - area(start)) });
    }
  }
  return found;
}
