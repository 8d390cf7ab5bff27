import type { Shading } from 'manyview';
import type { Workload, WorkloadSet } from '../workloads/types.js';

/** Cyan, which no surface is: a hole in a mesh counts as a wrong pixel, and a black surface as a drawn one. */
export const background = [0, 1, 1, 1] as const;

export interface Look {
  shading: Shading;
  shadows?: boolean;
  lodError?: number;
}

/** What every contender is asked to draw. */
export interface Task extends Look {
  set: WorkloadSet;
  workload: Workload;
  tileCount: [columns: number, rows: number];
  /** A path or URL for each asset. */
  files: Record<string, string>;
}

export interface Contender {
  /** Moves the objects and cameras, and submits the drawing: the host's share of a frame. */
  submit(frame: number): void;
  /** Waits until the colour of all scenes lies in a JavaScript array. */
  read(): Promise<void>;
  /** What was read, as one RGBA atlas with scene 0 at the top left. Not timed. */
  atlas(): Uint8Array;
  counts(): { drawCalls: number; triangles: number };
}

export function atlasSize({ workload, tileCount }: Task): [width: number, height: number] {
  return [workload.tileSize[0] * tileCount[0], workload.tileSize[1] * tileCount[1]];
}

/** The objects of each scene, and the assets that they use. */
export function layOut({ workload, tileCount }: Task): { scenes: ReturnType<Workload['objects']>[]; used: string[] } {
  const scenes = Array.from({ length: tileCount[0] * tileCount[1] }, (_, scene) => workload.objects(scene));
  return { scenes, used: [...new Set(scenes.flat().map((object) => object.asset))] };
}
