import type { ImageFormat } from '../model.js';
import { viewOf } from '../text.js';

/** Bytes of a texel, named by the channel that each holds. */
interface PlainFormat {
  channels: string;
}

interface BlockFormat {
  name: string;
  blockBytes: number;
  /** The GPU format in which the data can be uploaded as it is. */
  native?: ImageFormat;
  /** The format's DXGI number, by which the transcoder can decode it. */
  dxgi?: number;
}

/** What each `VkFormat` holds. Its linear and sRGB twins share an entry: the transfer function tells them apart. */
const formats: [vkFormats: number[], format: PlainFormat | BlockFormat][] = [
  [[9, 15], { channels: 'r' }],
  [[16, 22], { channels: 'rg' }],
  [[23, 29], { channels: 'rgb' }],
  [[30, 36], { channels: 'bgr' }],
  [[37, 43], { channels: 'rgba' }],
  [[44, 50], { channels: 'bgra' }],
  [[131, 132, 133, 134], { name: 'BC1', blockBytes: 8, native: 'bc1-rgba-unorm', dxgi: 71 }],
  [[135, 136], { name: 'BC2', blockBytes: 16, native: 'bc2-rgba-unorm', dxgi: 74 }],
  [[137, 138], { name: 'BC3', blockBytes: 16, native: 'bc3-rgba-unorm', dxgi: 77 }],
  [[139], { name: 'BC4', blockBytes: 8, dxgi: 80 }],
  [[141], { name: 'BC5', blockBytes: 16, dxgi: 83 }],
  [[145, 146], { name: 'BC7', blockBytes: 16, native: 'bc7-rgba-unorm', dxgi: 98 }],
  [[147, 148], { name: 'ETC2', blockBytes: 8, native: 'etc2-rgb8unorm' }],
  [[151, 152], { name: 'ETC2', blockBytes: 16, native: 'etc2-rgba8unorm' }],
];

export function formatOf(vkFormat: number): PlainFormat | BlockFormat | undefined {
  return formats.find(([vkFormats]) => vkFormats.includes(vkFormat))?.[1];
}

/** Basis data states no format, and the transcoder also reads ASTC of every block size. */
export function needsTranscoder(vkFormat: number): boolean {
  return vkFormat === 0 || (vkFormat >= 157 && vkFormat <= 184);
}

/** `swizzle` is a `KTXswizzle`, such as "rrr1" for grey. Channels that the file lacks are 0, and alpha is 1. */
export function toRgba(texels: Uint8Array, { channels }: PlainFormat, swizzle: string): Uint8Array {
  if (channels === 'rgba' && swizzle === 'rgba') return texels;
  const rgba = new Uint8Array((4 * texels.length) / channels.length);
  for (const [channel, letter] of [...swizzle].entries()) {
    const offset = channels.indexOf(letter);
    const constant = letter === '1' || letter === 'a' ? 255 : 0;
    for (let from = offset, to = channel; to < rgba.length; from += channels.length, to += 4) {
      rgba[to] = offset < 0 ? constant : texels[from];
    }
  }
  return rgba;
}

/** The `VkFormat` of BC1 without alpha, which WebGPU lacks. Its sRGB twin is the next. */
export const BC1_RGB = 131;

/** Whether BC1 blocks use the code that is black without alpha, and clear with it. */
export function hasClearTexel(blocks: Uint8Array): boolean {
  const view = viewOf(blocks);
  for (let at = 0; at < blocks.length; at += 8) {
    const codes = view.getUint32(at + 4, true);
    if (view.getUint16(at, true) <= view.getUint16(at + 2, true) && codes & (codes >>> 1) & 0x55555555) return true;
  }
  return false;
}
