import type { Bounds, Renderer } from '../../index.js';
import type { Item } from '../files/item.js';
import type { OnProgress, Snapshot } from '../files/snapshot.js';
import type { Camera } from './orbit.js';

/** A file that a renderer has loaded, ready for any of its scenes. */
export interface Content {
  summary: string;
  /** 0 for a model. */
  keyframeCount: number;
  cameraNames: string[];
  bounds: Bounds;
  place(scene: number): Placement;
}

/** A file in one scene. */
export interface Placement {
  /** Past the end, shows the last keyframe. */
  seek(keyframe: number): Promise<void>;
  /** `undefined` where the file has no camera of that name. */
  recordedCamera(name: string, aspect: number): Camera | undefined;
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
