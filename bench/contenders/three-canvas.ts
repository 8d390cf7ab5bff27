import { Color, PerspectiveCamera, WebGLRenderer } from 'three';
import { background } from './contender.js';

export interface WebglCanvas {
  renderer: WebGLRenderer;
  read(): Promise<void>;
  atlas(): Uint8Array;
}

/** A canvas that is never shown, so nothing is composited. */
export function createWebglCanvas(width: number, height: number): WebglCanvas {
  const canvas = new OffscreenCanvas(width, height);
  const renderer = new WebGLRenderer({ canvas, antialias: false, powerPreference: 'high-performance' });
  renderer.debug.checkShaderErrors = false;
  renderer.setClearColor(new Color().fromArray(background));
  const gl = renderer.getContext();
  const pixels = new Uint8Array(width * height * 4);
  return {
    renderer,
    read: async () => gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels),
    atlas() {
      const upright = new Uint8Array(pixels.length);
      const line = width * 4;
      for (let y = 0; y < height; y++) upright.set(pixels.subarray(y * line, (y + 1) * line), (height - 1 - y) * line);
      return upright;
    },
  };
}

/** A camera whose matrices are set from outside. */
export function fixedCamera(projection: ArrayLike<number>): PerspectiveCamera {
  const fieldOfView = (Math.atan(1 / projection[5]) * 360) / Math.PI;
  const [near, far] = [-1, 1].map((end) => projection[14] / (projection[10] + end));
  const camera = new PerspectiveCamera(fieldOfView, projection[5] / projection[0], near, far);
  camera.matrixAutoUpdate = camera.matrixWorldAutoUpdate = false;
  return camera;
}
