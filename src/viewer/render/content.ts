import type { Bounds, Mat4, Renderer } from '../../index.js';
import type { Joint } from '../../robots/index.js';
import type { Item } from '../files/item.js';
import type { OnProgress, Snapshot } from '../files/snapshot.js';
import type { UpAxis } from '../studio/upright.js';

/** A file that a renderer has loaded, ready for any of its scenes. */
export interface Content {
  summary: string;
  /** The box around the file, in its own axes. */
  bounds: Bounds;
  /** The axis that usually points up in such a file. Absent for Habitat's scenes, which are never turned. */
  up?: UpAxis;
  /** Only a recording has a timeline. */
  timeline?: { keyframeCount: number; cameraNames: string[] };
  /** Only a robot has joints. */
  joints?: readonly Joint[];
  /** A dataset's scenes, and the one that is shown. */
  scenes?: { names: string[]; shown: string };
  place(scene: number): Placement | Promise<Placement>;
  /** Frees what a later version has not replaced, once no scene shows this one. */
  unload?(): void;
}

/** A file in one scene. */
export interface Placement {
  /** The node that stands the file upright, where it has an up axis to choose. */
  root?: number;
  /** Past the end, shows the last keyframe. */
  seek?(keyframe: number): Promise<void>;
  /** `undefined` where the file has no camera of that name. */
  recordedView?(name: string): Mat4 | undefined;
  setJoints?(values: number[]): void;
  close(): void;
}

export interface LoadJob {
  renderer: Renderer;
  item: Item;
  snapshot: Snapshot;
  /** A scene that will show the file. */
  scene: number;
  /** Whether the renderer has an earlier version. */
  again: boolean;
  onProgress: OnProgress;
  warn(message: string): void;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
