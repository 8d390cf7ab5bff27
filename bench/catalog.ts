import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { races } from './browser/races.js';
import { shared } from './support/paths.js';

export interface Suite {
  summary: string;
  /** Within `bench/`. It runs in a process of its own, and calls `report` once with the suite's name. */
  script: string;
  /** Says what is lacking, where the suite has to be skipped. */
  lacks?(): string | undefined;
}

function lacksShared(path: string): string | undefined {
  return existsSync(join(shared, path)) ? undefined : `../shared/${path}`;
}

export const catalog: Record<string, Suite> = {
  ...Object.fromEntries(
    Object.entries(races).map(([name, { summary }]) => [name, { summary, script: 'suites/race.ts' }]),
  ),
  mujoco: {
    summary: "The robots against MuJoCo Warp and MuJoCo's own renderer",
    script: 'suites/mujoco.ts',
    lacks: () =>
      process.env.MANYVIEW_PYTHON ? lacksShared('robots/g1') : 'MANYVIEW_PYTHON, a Python with mujoco and mujoco-warp',
  },
  outputs: { summary: 'Five outputs against colour alone', script: 'suites/outputs.ts' },
  lighting: { summary: 'An environment map and ambient occlusion against plain PBR', script: 'suites/lighting.ts' },
  lens: { summary: 'A panorama against a pinhole picture', script: 'suites/lens.ts' },
  cloth: { summary: 'Meshes that change each frame against rigid ones', script: 'suites/cloth.ts' },
  host: { summary: "Host time alone, on Dawn's null backend, with tints and textures", script: 'suites/host.ts' },
  scenes: { summary: 'The cost of a scene, from 400 to 4,000 of them', script: 'suites/scenes.ts' },
  density: { summary: 'Drawing a robot of ten times the triangles', script: 'suites/density.ts' },
  growth: { summary: 'Loading ten times the files, and ten times the triangles', script: 'suites/growth.ts' },
  load: {
    summary: 'A cold start to the first frame, against three.js',
    script: 'suites/load.ts',
    lacks: () => lacksShared('models'),
  },
  'robot-load': { summary: 'Loading the robot, with and without levels of detail', script: 'suites/robot-load.ts' },
  memory: { summary: 'Bytes for assets, instances and shadows', script: 'suites/memory.ts' },
  python: { summary: "The Python client's speed against Node's", script: 'python.ts' },
  replay: { summary: 'Applying and seeking in a recording', script: 'suites/replay.ts' },
  capture: { summary: 'Moving a frame out of a page', script: 'suites/capture.ts' },
};
