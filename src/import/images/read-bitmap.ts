import { ManyviewError } from '../../api/errors.js';

/**
 * A bitmap's RGBA bytes. A video frame gives them as they are. A canvas, the last resort, rounds the colour of texels
 * of low alpha, as Firefox's `copyExternalImageToTexture` does.
 * @param buffer Where the bytes may go.
 */
export async function readBitmap(bitmap: ImageBitmap, buffer?: ArrayBuffer): Promise<Uint8Array> {
  const { width, height } = bitmap;
  const frame = typeof VideoFrame === 'undefined' ? undefined : new VideoFrame(bitmap, { timestamp: 0 });
  try {
    const format = frame?.format ?? '';
    if (frame && /^(RGB|BGR)[AX]$/.test(format)) {
      const texels = buffer ? new Int32Array(buffer, 0, width * height) : new Int32Array(width * height);
      await frame.copyTo(texels);
      if (format !== 'RGBA') toRgba(texels, format.startsWith('B') ? 16 : 0, format.endsWith('X') ? 0xff << 24 : 0);
      return new Uint8Array(texels.buffer, 0, texels.byteLength);
    }
  } finally {
    frame?.close();
  }
  const canvas = typeof OffscreenCanvas === 'undefined' ? null : new OffscreenCanvas(width, height).getContext('2d');
  if (!canvas)
    throw new ManyviewError(
      'unsupported-format',
      'This runtime cannot read an ImageBitmap. Pass the file, or its pixels.',
    );
  canvas.drawImage(bitmap, 0, 0);
  return new Uint8Array(canvas.getImageData(0, 0, width, height).data.buffer);
}

/** @param rotation 16 swaps red and blue. */
function toRgba(texels: Int32Array, rotation: number, alpha: number): void {
  for (let i = 0; i < texels.length; i++) {
    const redAndBlue = texels[i] & 0x00ff00ff;
    texels[i] = (texels[i] ^ redAndBlue) | (redAndBlue << rotation) | (redAndBlue >> rotation) | alpha;
  }
}
