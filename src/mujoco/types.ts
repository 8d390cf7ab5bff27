import type { Sensor } from '../api/types.js';
import type { MjDataLike } from './arrays.js';

export interface MujocoOptions {
  /** The geom groups to show. Default: `[0, 1, 2]`, as in MuJoCo. */
  groups?: readonly number[];
  /** The site groups to show. Default: none. */
  siteGroups?: readonly number[];
  /** Put before the names of its templates. Default: one that is not in use. */
  prefix?: string;
  /** `false` leaves a scene's lights and ambient light to you. Default: `true`. */
  lights?: boolean;
  /** `false` keeps the model's lights from casting shadows. Default: `true`. */
  shadows?: boolean;
  /** `false` leaves a scene's environment map to you. Default: `true`. */
  skybox?: boolean;
}

/** The poses that a camera needs. The free camera needs none. */
export type CameraPoses = Pick<MjDataLike, 'cam_xpos' | 'cam_xmat'>;

/** A model that is loaded, and that any number of scenes can show. The world keeps MuJoCo's axes, with +Z up. */
export interface MujocoModel {
  /** The names of its cameras, by index. One without a name has `''`. */
  readonly cameras: string[];
  /** Adds a node for each geom that is shown, the lights and the skybox. A geom's semantic id is its index plus 1. */
  add(scene: number): void;
  /** The node of a geom, or `undefined` for one that is not shown. */
  node(scene: number, geom: number): number | undefined;
  /** Moves a scene's geoms, sites and lights to where `data` has them. */
  update(scene: number, data: MjDataLike): void;
  /** Does that for each world of a batch. `scenes` has the scene of each world. Default: 0, 1, 2 and so on. */
  updateBatch(batch: MjDataLike, scenes?: ArrayLike<number>): void;
  /** Looks through a camera of the model, or with -1 through MuJoCo's free camera. The headlight turns with it. */
  updateCamera(sensor: Sensor, scene: number, data: CameraPoses, camera: string | number): void;
  /** Does that for each world of a batch. `scenes` has the scene of each world. Default: 0, 1, 2 and so on. */
  updateCameraBatch(sensor: Sensor, batch: CameraPoses, camera: string | number, scenes?: ArrayLike<number>): void;
  /** Removes the model's nodes and lights from a scene. */
  remove(scene: number): void;
  /** Frees its meshes and textures. An error while a scene shows it. */
  unload(): void;
}
