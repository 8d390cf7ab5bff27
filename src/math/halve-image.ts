import { srgbToLinear } from './packing.js';

/** Linear light as integers: fine enough that no two sRGB bytes share a value, and four of them index a table. */
const LINEAR_ONE = 2 ** 14 - 1;

interface Transfer {
  decode: Uint16Array;
  /** By the sum of four decoded values. */
  encode: Uint8Array;
}

const transfers: Transfer[] = [];

/** The next mip level of RGBA bytes. With `srgb`, colours are averaged as light. */
export function halveImage(from: Uint8Array, width: number, height: number, srgb: boolean): Uint8Array {
  transfers[Number(srgb)] ??= createTransfer(srgb);
  const { decode, encode } = transfers[Number(srgb)];
  const [columns, rows] = [Math.max(1, width >> 1), Math.max(1, height >> 1)];
  const right = width > 1 ? 4 : 0;
  const below = height > 1 ? width * 4 : 0;
  // An odd side leaves one texel over. Leaving it out in the middle keeps the picture centred.
  const starts = Uint32Array.from({ length: columns }, (_, x) => Math.round((x * width) / columns) * 4);
  const to = new Uint8Array(columns * rows * 4);
  for (let y = 0, out = 0; y < rows; y++) {
    const row = Math.round((y * height) / rows) * width * 4;
    for (let x = 0; x < columns; x++) {
      let at = row + starts[x];
      for (let channel = 0; channel < 3; channel++, at++) {
        const upper = decode[from[at]] + decode[from[at + right]];
        to[out++] = encode[upper + decode[from[at + below]] + decode[from[at + below + right]]];
      }
      to[out++] = (from[at] + from[at + right] + from[at + below] + from[at + below + right] + 2) >> 2;
    }
  }
  return to;
}

function createTransfer(srgb: boolean): Transfer {
  const linear = (byte: number): number => (srgb ? srgbToLinear(byte / 255) : byte / 255) * LINEAR_ONE;
  const encode = new Uint8Array(4 * LINEAR_ONE + 1);
  for (let byte = 1; byte < 256; byte++) encode.fill(byte, 4 * linear(byte - 0.5), Math.ceil(4 * linear(byte + 0.5)));
  return { decode: Uint16Array.from({ length: 256 }, (_, byte) => Math.round(linear(byte))), encode };
}
