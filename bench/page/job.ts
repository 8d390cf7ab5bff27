import type { DirectionalLight, RendererOptions } from 'manyview';
import type { Quality, Task } from '../contenders/contender.js';
import type { Folders, WorkloadName } from '../workloads/resolve.js';

/** The three.js WebGL programs. Targets refer to whichever of them is fastest on a workload. */
export const threeStyles = {
  three: 'tuned',
  'three-plain': 'plain',
  'three-merged': 'merged',
  'three-instanced': 'instanced',
} as const;

export type ContenderName = 'manyview' | 'baseline' | keyof typeof threeStyles | 'three-webgpu' | 'floor';

export function isThreeWebgl(name: string): name is keyof typeof threeStyles {
  return name in threeStyles;
}

/** The contenders that can be chosen by name. */
export const contenderNames = ['manyview', ...Object.keys(threeStyles), 'three-webgpu', 'floor'] as ContenderName[];

/** A task, in a form that can be sent to a page. */
export interface Job extends Quality, Pick<Task, 'tileCount'> {
  workload: WorkloadName;
  folders: Folders;
}

/** One model to load and draw once. */
export interface LoadJob {
  file: string;
  options: Omit<RendererOptions, 'tileSize'> & { tileSize: [width: number, height: number] };
  projection: number[];
  view: number[];
  lights?: DirectionalLight[];
}
