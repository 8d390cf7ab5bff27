import { writeFileAtomically } from './atomic-file.js';
import type { Picture } from './grid.js';

/** Encodes off the main thread, so the next frame can be drawn meanwhile. */
export async function encodePng({ width, height, data }: Picture): Promise<Uint8Array> {
  const { default: sharp } = await import('sharp');
  return sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false })
    .png({ adaptiveFiltering: true })
    .toBuffer();
}

export async function writePng(path: string, picture: Picture): Promise<void> {
  await writeFileAtomically(path, await encodePng(picture));
}
