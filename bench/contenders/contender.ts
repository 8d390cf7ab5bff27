import type { Shading } from 'manyview';
import type { Workload } from '../workloads/types.js';

/** Cyan, which no surface is: a hole in a mesh counts as a wrong pixel, and a black surface as a drawn one. */
export const background = [0, 1, 1, 1] as const;

export interface Quality {
  shading: Shading;
  shadows?: boolean;
  lodError?: number;
}

/** What every contender is asked to draw. */
export interface Task extends Quality {
  workload: Workload;
  tileCount: [columns: number, rows: number];
}

export interface Contender {
  /** Works out where everything is at a frame. That is a simulator's job, so it is not timed. */
  simulate(frame: number): void;
  /** Hands the simulated matrices to the renderer, and submits the drawing: the host's share of a frame. */
  submit(): void;
  /** Waits until the colour of all scenes lies in a JavaScript array. */
  read(): Promise<void>;
  /** What was read, as one RGBA atlas with scene 0 at the top left. Not timed. */
  atlas(): Uint8Array;
  counts(): { drawCalls: number; triangles: number };
}

export function atlasSize({ workload, tileCount }: Task): [width: number, height: number] {
  return [workload.tileSize[0] * tileCount[0], workload.tileSize[1] * tileCount[1]];
}

export function sceneCountOf({ tileCount }: Pick<Task, 'tileCount'>): number {
  return tileCount[0] * tileCount[1];
}

export function describeQuality({ shading, shadows, lodError }: Quality): string {
  return `${shading}${shadows ? ' with shadows' : ''}, ${lodError ? `lodError ${lodError}` : 'exact'}`;
}
