import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { races } from './browser/races.js';
import { shared } from './support/paths.js';

export interface Suite {
  summary: string;
  /** Within `bench/`. It runs in a process of its own, and calls `report` once with the suite's name. */
  script: string;
  /** `--quick` is the only flag that it takes. */
  standalone?: boolean;
  /** Third-party data without which it is skipped. */
  needs?: string;
}

export const catalog: Record<string, Suite> = {
  ...Object.fromEntries(
    Object.entries(races).map(([name, { summary }]) => [name, { summary, script: 'suites/race.ts' }]),
  ),
  load: { summary: 'a cold start to the first frame, against three.js', script: 'suites/load.ts', needs: 'models' },
  host: { summary: "host time alone, on Dawn's null backend", script: 'suites/host.ts' },
  scenes: { summary: 'the cost of a scene, from 400 to 4,000 of them', script: 'suites/scenes.ts' },
  outputs: { summary: 'five outputs against colour alone', script: 'suites/outputs.ts' },
  memory: { summary: 'bytes for assets, instances and shadows', script: 'suites/memory.ts' },
  growth: { summary: 'loading ten times the files, and ten times the triangles', script: 'suites/growth.ts' },
  replay: { summary: 'applying and seeking in a recording', script: 'replay.ts', standalone: true },
  python: { summary: "the Python client's rate against Node's", script: 'python.ts', standalone: true },
  capture: { summary: 'moving a frame out of a page', script: 'capture.ts', standalone: true },
};

export function lacksData({ needs }: Suite): boolean {
  return needs !== undefined && !existsSync(join(shared, needs));
}
