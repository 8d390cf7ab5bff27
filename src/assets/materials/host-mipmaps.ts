/** Prepares an image on the CPU. A software adapter takes many times as long to do the same through its shaders. */
import type { ModelImage } from '../../import/model.js';
import { halveImage } from '../../math/halve-image.js';

export class HostMipmaps {
  /** The last image's memory serves the next, unless the collector has come by. Else they would pile up until it does. */
  private lastBuffer?: WeakRef<ArrayBuffer>;

  /** Returns the image as bytes, with `levelCount` levels. They last until the next call. */
  async withLevels(image: ModelImage, srgb: boolean, levelCount: number): Promise<ModelImage> {
    const { width, height, pixels } = image;
    const levels = Array.isArray(pixels) ? pixels.slice(0, levelCount) : await this.readBitmap(pixels);
    if (!levels) return image;
    for (let level = levels.length - 1; levels.length < levelCount; level++) {
      levels.push(halveImage(levels[level], Math.max(1, width >> level), Math.max(1, height >> level), srgb));
    }
    return { ...image, pixels: levels };
  }

  /** Unlike a canvas, a video frame gives the bytes with alpha not multiplied in. */
  private async readBitmap(bitmap: ImageBitmap): Promise<Uint8Array[] | undefined> {
    if (typeof VideoFrame === 'undefined') return undefined;
    const frame = new VideoFrame(bitmap, { timestamp: 0 });
    try {
      const format = frame.format ?? '';
      if (!/^(RGB|BGR)[AX]$/.test(format)) return undefined;
      const count = bitmap.width * bitmap.height;
      const last = this.lastBuffer?.deref();
      const buffer = last && last.byteLength >= count * 4 ? last : new ArrayBuffer(count * 4);
      this.lastBuffer = new WeakRef(buffer);
      const texels = new Int32Array(buffer, 0, count);
      await frame.copyTo(texels);
      if (format !== 'RGBA') toRgba(texels, format.startsWith('B') ? 16 : 0, format.endsWith('X') ? 0xff << 24 : 0);
      return [new Uint8Array(buffer, 0, count * 4)];
    } finally {
      frame.close();
    }
  }
}

/** @param turn 16 swaps red and blue. */
function toRgba(texels: Int32Array, turn: number, alpha: number): void {
  for (let i = 0; i < texels.length; i++) {
    const redAndBlue = texels[i] & 0x00ff00ff;
    texels[i] = (texels[i] ^ redAndBlue) | (redAndBlue << turn) | (redAndBlue >> turn) | alpha;
  }
}
