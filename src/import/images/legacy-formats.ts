/** BMP and TGA, in which the textures of many OBJ and COLLADA files come, and which neither browsers nor sharp all read. */
import { viewOf } from '../text.js';
import type { Size } from './request.js';
import type { Texels } from './texels.js';

/** Is told the size before any memory is taken, and throws if that is too much. */
type Admit = (size: Size) => void;

interface Layout extends Size {
  bottomUp: boolean;
  bitsPerPixel: number;
  bytesPerRow: number;
  /** The bits of red, green, blue and alpha in a pixel or a palette's entry; 0 for a channel that is absent. */
  masks: number[];
  palette?: number[];
}

const BGR = [0xff0000, 0xff00, 0xff];
const BGR_555 = [0x7c00, 0x3e0, 0x1f];

export function decodeBmp(bytes: Uint8Array, admit: Admit): Texels {
  const [PLAIN, BIT_FIELDS] = [0, 3];
  const view = viewOf(bytes);
  if (bytes.length < 58) throw new Error('it ends inside its header');
  const [start, headerSize, width, signedHeight, compression] = [10, 14, 18, 22, 30].map((at) =>
    view.getInt32(at, true),
  );
  const bitsPerPixel = view.getUint16(28, true);
  if (headerSize < 40 || ![PLAIN, BIT_FIELDS].includes(compression) || ![1, 4, 8, 16, 24, 32].includes(bitsPerPixel)) {
    throw new Error('it is a compressed or obsolete kind of BMP');
  }
  const stated = (): number[] =>
    [54, 58, 62, 66].map((at) => (at < 66 || headerSize >= 56 ? view.getUint32(at, true) : 0));
  const masks = compression === BIT_FIELDS ? stated() : bitsPerPixel === 16 ? BGR_555 : BGR;
  const palette = bitsPerPixel > 8 ? undefined : readWords(bytes.subarray(14 + headerSize, start), 4, 256);
  const bytesPerRow = 4 * Math.ceil((width * bitsPerPixel) / 32);
  const layout = {
    width,
    height: Math.abs(signedHeight),
    bottomUp: signedHeight > 0,
    bitsPerPixel,
    bytesPerRow,
    masks,
    palette,
  };
  admit(layout);
  return unpack(bytes.subarray(start), layout);
}

export function decodeTga(bytes: Uint8Array, admit: Admit): Texels {
  const [MAPPED, GREY, RUN_LENGTH] = [1, 3, 8];
  const view = viewOf(bytes);
  const [firstEntry, entryCount, width, height] = [3, 5, 12, 14].map((at) => view.getUint16(at, true));
  const [kind, entryBytes, pixelBytes, descriptor] = [
    bytes[2] & 7,
    Math.ceil(bytes[7] / 8),
    Math.ceil(bytes[16] / 8),
    bytes[17],
  ];
  admit({ width, height });
  const paletteStart = 18 + bytes[0];
  const start = paletteStart + bytes[1] * entryCount * entryBytes;
  const palette =
    kind === MAPPED
      ? [...Array(firstEntry).fill(0), ...readWords(bytes.subarray(paletteStart), entryBytes, entryCount)]
      : undefined;
  const colorBytes = palette ? entryBytes : pixelBytes;
  // Writers disagree on whether the descriptor must announce a fourth byte as alpha.
  const masks =
    kind === GREY
      ? [0xff, 0xff, 0xff, pixelBytes === 2 ? 0xff00 : 0]
      : colorBytes === 2
        ? BGR_555
        : [...BGR, colorBytes === 4 ? 0xff000000 : 0];
  const pixels =
    bytes[2] & RUN_LENGTH ? expandRuns(bytes.subarray(start), pixelBytes, width * height) : bytes.subarray(start);
  const layout = {
    width,
    height,
    bottomUp: !(descriptor & 0x20),
    bitsPerPixel: 8 * pixelBytes,
    bytesPerRow: width * pixelBytes,
  };
  const texels = unpack(pixels, { ...layout, masks, palette });
  const words = new Uint32Array(texels.data.buffer);
  // A fourth byte that is 0 throughout is only padding.
  if (words.every((word) => word >>> 24 === 0)) for (let i = 0; i < words.length; i++) words[i] |= 0xff000000;
  for (let y = 0; descriptor & 0x10 && y < height; y++) words.subarray(y * width, (y + 1) * width).reverse();
  return texels;
}

function expandRuns(packets: Uint8Array, pixelBytes: number, pixelCount: number): Uint8Array {
  if (pixelCount > 64 * packets.length) throw new Error('it ends inside its pixels');
  const pixels = new Uint8Array(pixelCount * pixelBytes);
  for (let from = 0, to = 0; to < pixels.length; ) {
    const header = packets[from++];
    const length = ((header & 0x7f) + 1) * pixelBytes;
    const stored = header & 0x80 ? pixelBytes : length;
    if (from + stored > packets.length) throw new Error('it ends inside its pixels');
    for (let i = 0; i < length; i++) pixels[to++] = packets[from + (i % stored)];
    from += stored;
  }
  return pixels;
}

function wordAt(bytes: Uint8Array, at: number, byteCount: number): number {
  let word = 0;
  for (let i = 0; i < byteCount; i++) word |= bytes[at + i] << (8 * i);
  return word;
}

function readWords(bytes: Uint8Array, byteCount: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => wordAt(bytes, i * byteCount, byteCount));
}

function unpack(
  rows: Uint8Array,
  { width, height, bottomUp, bitsPerPixel, bytesPerRow, masks, palette }: Layout,
): Texels {
  if (!(width > 0 && height > 0)) throw new Error('it states no size');
  if ((height - 1) * bytesPerRow + (width * bitsPerPixel) / 8 > rows.length)
    throw new Error('it ends inside its pixels');
  const data = new Uint8Array(4 * width * height).fill(255);
  for (let y = 0, to = 0; y < height; y++) {
    const row = (bottomUp ? height - 1 - y : y) * bytesPerRow;
    for (let bit = 0; bit < width * bitsPerPixel; bit += bitsPerPixel, to += 4) {
      let word = wordAt(rows, row + (bit >> 3), (bitsPerPixel + 7) >> 3);
      if (bitsPerPixel < 8) word = (word >> (8 - bitsPerPixel - (bit & 7))) & ((1 << bitsPerPixel) - 1);
      if (palette) word = palette[word];
      for (let c = 0; c < masks.length; c++)
        if (masks[c]) data[to + c] = (255 * ((word & masks[c]) >>> 0)) / masks[c] + 0.5;
    }
  }
  return { width, height, bottomUp: false, data };
}
