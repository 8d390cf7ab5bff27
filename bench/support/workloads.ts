import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { WorkloadSet } from '../workloads/types.js';
import { shared } from './paths.js';

/** `swarm` and `rooms`, with each asset's `file` as an absolute path. */
export async function loadWorkloads(): Promise<WorkloadSet> {
  const set: WorkloadSet = await import(pathToFileURL(join(shared, 'workloads.mjs')).href);
  const assets = Object.entries(set.assets).map(([name, asset]) => [
    name,
    { ...asset, file: join(shared, 'habitat', asset.file) },
  ]);
  return { ...set, assets: Object.fromEntries(assets) };
}
