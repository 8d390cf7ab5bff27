export interface SceneObject {
  asset: string;
  x: number;
  y: number;
  z: number;
  yaw: number;
  moving: boolean;
}

/** Scenes as data, for any renderer. Everything is a pure function of the scene and the frame. */
export interface Workload {
  tileSize: [width: number, height: number];
  tileCount: [columns: number, rows: number];
  objects(scene: number): SceneObject[];
  view(scene: number, frame: number, out: Float32Array): void;
}

/** What a module of workloads exports. */
export interface WorkloadSet {
  /** Each is added whole, under its key. */
  assets: Record<string, { file: string; scale: number }>;
  workloads: Record<string, Workload>;
  /** Writes an object's transformation at a frame. */
  pose(object: SceneObject, frame: number, out: Float32Array | number[], at?: number): void;
  projection: Float32Array;
  light: { towardsLight: [x: number, y: number, z: number]; intensity: number; ambient: number };
}
