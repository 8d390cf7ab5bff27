/** Makes the textures of an environment map. It runs on the host, so they are the same on every device. */
import type { FloatImage } from '../../import/images/radiance.js';
import type { ModelImage } from '../../import/model.js';
import { resize, sample } from './equirect.js';
import { MIN_ROUGHNESS, PROBE } from './probe-layout.js';
import { RadianceTree } from './radiance-tree.js';

/** Nine bits a channel and a shared exponent: as small as bytes, and every device filters it. */
const FORMAT = 'rgb9e5ufloat' as ModelImage['format'];
const MAX_STORED = 65408;
/** Keeps sums of infinite texels finite. */
const MAX_RADIANCE = 1e30;

export interface Prefiltered {
  /** Equirectangular, with mip levels, to show as a background. */
  sky: ModelImage;
  probe: ModelImage;
  /** What a stored 1 stands for, so that maps in any unit fit the format. */
  scale: number;
}

/** @param image Its texels that are negative or NaN become 0. */
export function prefilter(image: FloatImage, maxSide: number): Prefiltered {
  const { data } = image;
  for (let i = 0; i < data.length; i++) data[i] = data[i] > 0 ? Math.min(data[i], MAX_RADIANCE) : 0;
  const levels = [resize(image, Math.min(image.width, maxSide), Math.min(image.height, maxSide))];
  for (let last = levels[0]; last.width > 1 || last.height > 1; levels.push(last))
    last = resize(last, Math.max(last.width >> 1, 1), Math.max(last.height >> 1, 1));
  // The last level that has at least as many texels around the horizon as the mirror's map.
  const sharp = levels.findLast(({ width }) => width >= 2 * PROBE.PROBE_WIDTH) ?? levels[0];
  const tree = new RadianceTree(sharp);
  const scale = 2 ** Math.round(Math.log2(tree.meanRadiance || 1));

  const skyLevels = levels.map((level) => {
    const words = new Uint32Array(level.width * level.height);
    for (let i = 0; i < words.length; i++) words[i] = packColor(level.data, i * 4, scale);
    return words;
  });
  return {
    sky: textureOf(levels[0].width, levels[0].height, skyLevels),
    probe: textureOf(PROBE.PROBE_WIDTH, PROBE.PROBE_HEIGHT, [probeOf(sharp, tree, scale)]),
    scale,
  };
}

function probeOf(sharp: FloatImage, tree: RadianceTree, scale: number): Uint32Array {
  const { PROBE_WIDTH, PROBE_HEIGHT, PROBE_LEVELS, BLURRED_SIDE, MIN_SIDE, LEVEL_STRIDE } = PROBE;
  const words = new Uint32Array(PROBE_WIDTH * PROBE_HEIGHT);
  const direction = new Float64Array(3);
  const color = new Float64Array(3);
  for (let level = 0; level < PROBE_LEVELS; level++) {
    const side = level === 0 ? PROBE_WIDTH : Math.max(BLURRED_SIDE >> level, MIN_SIDE);
    const first = level === 0 ? 0 : PROBE_WIDTH * PROBE_WIDTH + (level + 1) * LEVEL_STRIDE - side;
    const roughness = MIN_ROUGHNESS + ((1 - MIN_ROUGHNESS) * level) / (PROBE_LEVELS - 1);
    for (let row = 0; row < side; row++) {
      for (let column = 0; column < side; column++) {
        // The outer texels lie on the very edges, which meet on the sphere. So filtering shows no seam.
        unfold(direction, (2 * column) / (side - 1) - 1, (2 * row) / (side - 1) - 1);
        if (level === 0) sample(color, sharp, direction);
        else tree.convolve(color, direction, roughness * roughness);
        words[first + row * PROBE_WIDTH + column] = packColor(color, 0, scale);
      }
    }
  }
  return words;
}

/** The unit vector of a point of an octahedral map that has +Y in its middle. */
function unfold(out: Float64Array, u: number, v: number): void {
  const y = 1 - Math.abs(u) - Math.abs(v);
  const x = u + Math.sign(u) * Math.min(y, 0);
  const z = v + Math.sign(v) * Math.min(y, 0);
  const length = Math.sqrt(x * x + y * y + z * z);
  out[0] = x / length;
  out[1] = y / length;
  out[2] = z / length;
}

const POWERS_OF_HALF = Float64Array.from({ length: 32 }, (_, exponent) => 2 ** (24 - exponent));

function packColor(colors: Float32Array | Float64Array, at: number, scale: number): number {
  const red = Math.min(colors[at] / scale, MAX_STORED);
  const green = Math.min(colors[at + 1] / scale, MAX_STORED);
  const blue = Math.min(colors[at + 2] / scale, MAX_STORED);
  // The least exponent at which the greatest channel rounds to under 512.
  const exponent = Math.max(Math.floor(Math.log2(Math.max(red, green, blue) / 511.5)) + 25, 0);
  const steps = POWERS_OF_HALF[exponent];
  return (
    Math.round(red * steps) | (Math.round(green * steps) << 9) | (Math.round(blue * steps) << 18) | (exponent << 27)
  );
}

function textureOf(width: number, height: number, levels: Uint32Array[]): ModelImage {
  return { width, height, format: FORMAT, pixels: levels.map(({ buffer }) => new Uint8Array(buffer)), bottomUp: false };
}
