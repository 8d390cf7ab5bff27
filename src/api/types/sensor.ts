import type { Mat4, Output, ToneMapping } from './basics.js';
import type { CameraOptions, Lens } from './camera.js';

export interface SensorOptions {
  /** Default: `[128, 128]`. */
  tileSize?: readonly [width: number, height: number];
  /** The grid that `present` shows, with scene 0 at the top left. Default: near-square. */
  tileCount?: readonly [columns: number, rows: number];
  /** Default: `['color']`. An output that is not asked for costs nothing. */
  outputs?: readonly Output[];
  /** The geometric error allowed, in pixels. Default: 0, exact. */
  lodError?: number;
  /** Smooths colour only. Default: 1. */
  samples?: 1 | 4;
  /** The triangles a pixel from which a mesh is ray traced: 0 always, `Infinity` never. It changes only the speed. */
  traceAbove?: number;
  /** A bit mask: the sensor sees the nodes whose `layers` share a bit with it. Default: all 32 bits. */
  layers?: number;
  /** Takes the place of projections: `updateCamera` then takes `null` for one. */
  lens?: Lens;
  /** Darkens ambient light in creases and corners. Default: none. */
  ambientOcclusion?: AmbientOcclusion;
  /** `'neutral'` is Khronos's PBR Neutral. Default: `'none'`, which clips. */
  toneMapping?: ToneMapping;
}

export interface AmbientOcclusion {
  /** How far away a surface still occludes, in metres. */
  radius: number;
  /** Default: 1. */
  intensity?: number;
}

/** Tightly packed as `[scene][row, top first][column][channel]`. */
export interface Frame {
  sceneCount: number;
  width: number;
  height: number;
  /** RGBA, with straight alpha. */
  color?: Uint8Array;
  /** Metres along the view axis, or along the ray for a lens other than `'opencv'`; 0 where nothing is. */
  depth?: Float32Array;
  /** The node plus 1; 0 where nothing is. */
  instanceId?: Uint32Array;
  /** 0 where nothing is, or none was given. */
  semanticId?: Uint32Array;
  /** Camera-space xyz; zeros where nothing is. */
  normal?: Float32Array;
}

export interface DrawOptions {
  /** Draws only these; other tiles keep their picture. */
  scenes?: Iterable<number>;
  /** Records into this encoder and submits nothing. Submit it before the sensor reads. */
  encoder?: GPUCommandEncoder;
}

export interface PresentOptions {
  /** Default: colour, or else the sensor's first output. */
  output?: Output;
  /** Shows one scene in place of the grid. */
  scene?: number;
}

/** One camera per scene, and the pictures that they take. */
export interface Sensor {
  readonly tileSize: readonly [width: number, height: number];
  readonly lens: Lens | undefined;
  /** The projection is `null` exactly where the sensor has a lens. */
  updateCamera(scene: number, projection: Mat4 | null, view: Mat4, options?: CameraOptions): void;
  draw(options?: DrawOptions): void;
  /** The last `draw()` before this call, even if more follow at once. With `into`, fills and returns that frame. */
  read(into?: Frame): Promise<Frame>;
  /** The layout of `read()`, left on the GPU in a buffer that the sensor owns and fills again at the next call. */
  pack(output: Output, options?: { encoder?: GPUCommandEncoder }): GPUBuffer;
  /** Shows the last `draw()`, centred and as large as fits with square pixels. It never resizes the canvas. */
  present(canvas: HTMLCanvasElement | OffscreenCanvas, options?: PresentOptions): void;
  destroy(): void;
}
