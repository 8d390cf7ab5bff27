import type { Workload } from '../workloads/types.js';
import { sceneCountOf, type Task } from './contender.js';

export interface SimulatedScene {
  objects: ReturnType<Workload['objects']>;
  /** A world matrix for each object. */
  matrices: Float32Array;
  view: Float32Array;
}

export interface Simulation {
  scenes: SimulatedScene[];
  usedAssets: string[];
  /** Rewrites the arrays of every scene in place. */
  simulate(frame: number): void;
}

/** The scenes of a task as a simulator would hold them, at frame 0. */
export function createSimulation(task: Task): Simulation {
  const { workload } = task;
  const scenes = Array.from({ length: sceneCountOf(task) }, (_, scene) => {
    const objects = workload.objects(scene);
    return { objects, matrices: new Float32Array(16 * objects.length), view: new Float32Array(16) };
  });
  function simulate(frame: number): void {
    for (const [scene, { matrices, view }] of scenes.entries()) {
      workload.place(scene, frame, matrices);
      workload.view(scene, frame, view);
    }
  }
  simulate(0);
  const usedAssets = [...new Set(scenes.flatMap(({ objects }) => objects.map(({ asset }) => asset)))];
  return { scenes, usedAssets, simulate };
}
