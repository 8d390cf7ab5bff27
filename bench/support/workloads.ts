import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { standInSet } from '../workloads/stand-in.js';
import type { Workload, WorkloadSet } from '../workloads/types.js';
import { root, shared } from './paths.js';
import { quick } from './report.js';

/** The path of the standard workloads, where they are there. */
export const sharedWorkloads = [join(shared, 'workloads.mjs')].find(existsSync);

/** For a title: figures from the stand-ins cannot be compared with those from the standard workloads. */
export const workloadsNote = sharedWorkloads ? '' : ' (stand-ins from assets/)';

/** `swarm` and `rooms`, with each asset's `file` as an absolute path. */
export async function loadWorkloads(): Promise<WorkloadSet> {
  const set: WorkloadSet = sharedWorkloads ? await import(pathToFileURL(sharedWorkloads).href) : standInSet;
  const folder = sharedWorkloads ? join(shared, 'habitat') : join(root, 'assets');
  const assets = Object.entries(set.assets).map(([name, asset]) => [
    name,
    { ...asset, file: join(folder, asset.file) },
  ]);
  return { ...set, assets: Object.fromEntries(assets) };
}

/** A quick run draws about a sixteenth of the scenes. */
export function tileCountOf({ tileCount: [columns, rows] }: Workload): [columns: number, rows: number] {
  return quick ? [Math.max(2, columns >> 2), Math.max(2, rows >> 2)] : [columns, rows];
}
