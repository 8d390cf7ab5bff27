import { ManyviewError } from '../../api/errors.js';
import type { Frame } from '../../index.js';

/** RGBA, top row first. */
export interface Picture {
  width: number;
  height: number;
  data: Uint8Array;
}

/** Lays a frame's colour tiles out in rows, scene 0 at the top left. Places without a scene stay transparent. */
export function gridPicture(frame: Frame, columns: number = Math.ceil(Math.sqrt(frame.sceneCount))): Picture {
  const { sceneCount, width, height, color } = frame;
  if (!color) throw new ManyviewError('invalid-argument', 'The frame has no colour. Add "color" to the outputs.');
  const rows = Math.ceil(sceneCount / columns);
  const rowBytes = width * 4;
  const data = new Uint8Array(columns * rowBytes * rows * height);
  for (let scene = 0; scene < sceneCount; scene++) {
    const top = Math.floor(scene / columns) * height;
    for (let y = 0; y < height; y++) {
      const from = (scene * height + y) * rowBytes;
      data.set(color.subarray(from, from + rowBytes), ((top + y) * columns + (scene % columns)) * rowBytes);
    }
  }
  return { width: columns * width, height: rows * height, data };
}
