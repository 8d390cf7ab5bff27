import type { DirectionalLight, RendererOptions } from 'manyview';
import type { Look, Task } from '../contenders/contender.js';

export const contenderLabels = {
  manyview: 'manyview',
  baseline: 'baseline',
  three: 'three.js WebGL',
  'three-plain': 'three.js WebGL, a Scene each',
  'three-merged': 'three.js WebGL, parts merged',
  'three-webgpu': 'three.js WebGPU',
  floor: 'floor',
};

export type ContenderName = keyof typeof contenderLabels;

/** Those that can be chosen by name. */
export const contenderNames = (Object.keys(contenderLabels) as ContenderName[]).filter((name) => name !== 'baseline');

/** A task, in a form that can be sent to a page. */
export interface Job extends Look, Pick<Task, 'tileCount' | 'files'> {
  workload: string;
  /** The URL of the module that holds the workload. Default: one of our own. */
  module?: string;
}

/** One model to load and draw once. */
export interface LoadJob {
  file: string;
  options: Omit<RendererOptions, 'tileSize'> & { tileSize: [width: number, height: number] };
  projection: number[];
  view: number[];
  lights?: DirectionalLight[];
}
