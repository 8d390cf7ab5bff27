import { ManyviewError } from '../../api/errors.js';
import type { Frame, Vec4 } from '../../index.js';
import type { Picture } from '../../testing/index.js';

/** Lays a frame's colour tiles out in rows, scene 0 at the top left. `clearColor` fills up the last row. */
export function gridPicture(
  frame: Frame,
  columns: number = Math.ceil(Math.sqrt(frame.sceneCount)),
  clearColor: Vec4 = [0, 0, 0, 0],
): Picture {
  const { sceneCount, width, height, color } = frame;
  if (!color) throw new ManyviewError('invalid-argument', 'The frame has no colour. Add "color" to the outputs.');
  const rows = Math.ceil(sceneCount / columns);
  const rowBytes = width * 4;
  const data = new Uint8Array(columns * rowBytes * rows * height);
  const background = Uint8Array.from(clearColor, (value) => Math.round(255 * value));
  new Uint32Array(data.buffer).fill(new Uint32Array(background.buffer)[0]);
  for (let scene = 0; scene < sceneCount; scene++) {
    const top = Math.floor(scene / columns) * height;
    for (let y = 0; y < height; y++) {
      const from = (scene * height + y) * rowBytes;
      data.set(color.subarray(from, from + rowBytes), ((top + y) * columns + (scene % columns)) * rowBytes);
    }
  }
  return { width: columns * width, height: rows * height, data };
}
