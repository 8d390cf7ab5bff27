import { srgbToLinear } from '../api/color.js';

/** Linear light as integers: fine enough that no two sRGB bytes share a value, and four of them index a table. */
const LINEAR_ONE = 2 ** 14 - 1;

interface Transfer {
  decode: Uint16Array;
  /** The byte for the mean of four decoded values, indexed by their sum. */
  encode: Uint8Array;
}

const transfers: Transfer[] = [];

/** The `weights` of an image whose alpha is opacity. */
export const ALPHA_AS_WEIGHT: Uint8Array = Uint8Array.from({ length: 256 }, (_, alpha) => alpha);

/**
 * The next mip level of RGBA bytes. With `srgb`, colours are averaged as light.
 * @param weights By alpha: how much a texel's colour counts. The mean weight is the new alpha. Default: all alike.
 */
export function halveImage(
  rgba: Uint8Array,
  width: number,
  height: number,
  srgb: boolean,
  weights?: Uint8Array,
): Uint8Array {
  transfers[Number(srgb)] ??= createTransfer(srgb);
  const aligned = rgba.byteOffset % 4 === 0 ? rgba : new Uint8Array(rgba);
  const from = new Int32Array(aligned.buffer, aligned.byteOffset, width * height);
  const [columns, rows] = [Math.max(1, width >> 1), Math.max(1, height >> 1)];
  const to = new Int32Array(columns * rows);
  const row = (y: number): Int32Array => from.subarray(y * width, (y + 1) * width);
  // An odd side leaves one texel over. Leaving it out in the middle keeps the picture centred.
  const lefts = Int32Array.from({ length: columns }, (_, x) => Math.round((x * width) / columns));
  for (let y = 0; y < rows; y++) {
    const top = Math.round((y * height) / rows);
    halveRow(
      to.subarray(y * columns),
      row(top),
      row(Math.min(top + 1, height - 1)),
      lefts,
      transfers[Number(srgb)],
      weights,
    );
  }
  return new Uint8Array(to.buffer);
}

function halveRow(
  to: Int32Array,
  upper: Int32Array,
  lower: Int32Array,
  lefts: Int32Array,
  transfer: Transfer,
  weights: Uint8Array | undefined,
): void {
  const { decode, encode } = transfer;
  const right = upper.length > 1 ? 1 : 0;
  for (let x = 0; x < lefts.length; x++) {
    const a = upper[lefts[x]];
    const b = upper[lefts[x] + right];
    const c = lower[lefts[x]];
    const d = lower[lefts[x] + right];
    if (weights && (a & b & c & d) >>> 24 < 255) {
      to[x] = weightedMean(a, b, c, d, transfer, weights);
      continue;
    }
    if (a === b && a === c && a === d) {
      to[x] = a;
      continue;
    }
    let texel = (((a >>> 24) + (b >>> 24) + (c >>> 24) + (d >>> 24) + 2) >> 2) << 24;
    for (let shift = 0; shift < 24; shift += 8) {
      const above = decode[(a >> shift) & 0xff] + decode[(b >> shift) & 0xff];
      texel |= encode[above + decode[(c >> shift) & 0xff] + decode[(d >> shift) & 0xff]] << shift;
    }
    to[x] = texel;
  }
}

// biome-ignore format: the four texels read best side by side
function weightedMean(a: number, b: number, c: number, d: number, { decode, encode }: Transfer, weights: Uint8Array): number {
  if ((a | b | c | d) >>> 24 === 0) return a;
  let wa = weights[a >>> 24], wb = weights[b >>> 24], wc = weights[c >>> 24], wd = weights[d >>> 24];
  let texel = ((wa + wb + wc + wd + 2) >> 2) << 24;
  if (wa + wb + wc + wd === 0) wa = wb = wc = wd = 1;
  const scale = 4 / (wa + wb + wc + wd);
  for (let shift = 0; shift < 24; shift += 8) {
    const above = wa * decode[(a >> shift) & 0xff] + wb * decode[(b >> shift) & 0xff];
    const below = wc * decode[(c >> shift) & 0xff] + wd * decode[(d >> shift) & 0xff];
    texel |= encode[Math.round((above + below) * scale)] << shift;
  }
  return texel;
}

function createTransfer(srgb: boolean): Transfer {
  const linear = (byte: number): number => (srgb ? srgbToLinear(byte / 255) : byte / 255) * LINEAR_ONE;
  const encode = new Uint8Array(4 * LINEAR_ONE + 1);
  for (let byte = 1; byte < 256; byte++) encode.fill(byte, 4 * linear(byte - 0.5), Math.ceil(4 * linear(byte + 0.5)));
  return { decode: Uint16Array.from({ length: 256 }, (_, byte) => Math.round(linear(byte))), encode };
}
