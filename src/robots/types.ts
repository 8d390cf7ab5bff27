import type { Appearance, Bounds, FileOptions } from '../api/types.js';

export interface RobotOptions extends Pick<FileOptions, 'signal' | 'missingImages'> {
  /** The folder of each package that `package://` names. Others are sought in the folders above the URDF. */
  packages?: Record<string, string | URL>;
  /** Supplies meshes and textures, by their URIs as the URDF writes them, or `undefined` for one that is missing. */
  resolve?: FileOptions['resolve'];
  /** Put before each link's name to name its template. Default: one that is not in use. */
  prefix?: string;
  /** Which of a URDF's two sets of shapes to show. Default: `'visual'`. */
  geometry?: 'visual' | 'collision';
}

export type JointType = 'revolute' | 'continuous' | 'prismatic' | 'planar' | 'spherical' | 'floating';

/** One value of `setJoints`. A planar, spherical or floating joint has several, named as in `base/x` and `base/yaw`. */
export interface Joint {
  name: string;
  type: JointType;
  /** In radians or metres, and infinite where there is no limit. `setJoints` does not clamp. */
  lower: number;
  upper: number;
}

export interface Link {
  name: string;
  /** The name of the parent link. A root has none. */
  parent?: string;
  /** The URDF's joint to that link, which may be fixed or a mimic. */
  joint?: { name: string; type: JointType | 'fixed' };
  /** The template that shows it. A link with nothing to show has none. */
  template?: string;
  /** The origin of its `<inertial>`, where some simulators put a link's frame, as a matrix in the link's space. */
  inertialFrame: Float64Array;
}

/** The appearance goes to every link. */
export interface PlacementOptions extends Appearance {
  /** The parent of `root`. */
  parent?: number;
  /**
   * `true` makes every link a child of `root`, for simulators that give each link's pose in the world. Default: `false`,
   * so that a link is a child of the link that it hangs from.
   */
  flat?: boolean;
}

/** A robot that is loaded, and that any number of scenes can show. It keeps its file's axes and units. */
export interface Robot {
  readonly name: string;
  /** The links' names, in the file's order. */
  readonly links: string[];
  /** The joints that take a value, so neither fixed joints nor mimics, in the file's order. */
  readonly joints: Joint[];
  link(name: string): Link;
  /** Adds `root` and then a node for each link, with all joints at 0. */
  add(scene: number, options?: PlacementOptions): PlacedRobot;
  /** A box around all links, in the space of `root`. Default: with all joints at 0. */
  bounds(values?: ArrayLike<number>): Bounds;
  /** A link's matrix in the space of `root`. Default: with all joints at 0. */
  linkTransformation(link: string, values?: ArrayLike<number>): Float64Array;
  /** Frees its meshes and textures. An error while a scene shows it. */
  unload(): void;
}

/** A robot in one scene. */
export interface PlacedRobot {
  readonly robot: Robot;
  readonly scene: number;
  /** An empty node that carries the whole robot. */
  readonly root: number;
  /** Every pixel of the link has this plus 1 as its instance id. */
  node(link: string): number;
  /** Takes one value for each of `robot.joints`, and allocates nothing. */
  setJoints(values: ArrayLike<number>): void;
  /** Removes its nodes, and any that were added beneath them. */
  remove(): void;
}
