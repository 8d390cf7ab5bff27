export interface Asset {
  file: string;
  /** Linear RGBA, in place of the file's own colour. */
  color?: [red: number, green: number, blue: number, alpha: number];
}

export interface Light {
  towardsLight: [x: number, y: number, z: number];
  intensity: number;
  ambient: number;
}

export interface Tiles {
  tileSize: [width: number, height: number];
  tileCount: [columns: number, rows: number];
}

/** Scenes as data, for any renderer. Everything is a pure function of the scene and the frame. */
export interface Workload extends Tiles {
  /** Each is added whole, under its key. */
  assets: Record<string, Asset>;
  projection: Float32Array;
  light: Light;
  objects(scene: number): { asset: string; moving: boolean }[];
  /** Writes the world matrix of each of the scene's objects. */
  place(scene: number, frame: number, out: Float32Array): void;
  view(scene: number, frame: number, out: Float32Array): void;
}

export interface UprightObject {
  asset: string;
  x: number;
  y: number;
  z: number;
  yaw: number;
  moving: boolean;
}

/** Workloads of upright objects that spin and bob, as `workloads.mjs` exports them. */
export interface WorkloadSet extends Pick<Workload, 'projection' | 'light'> {
  assets: Record<string, Asset & { scale: number }>;
  workloads: Record<string, Tiles & Pick<Workload, 'view'> & { objects(scene: number): UprightObject[] }>;
  /** Writes an object's world matrix at a frame. */
  pose(object: UprightObject, frame: number, out: Float32Array | number[], at?: number): void;
}
