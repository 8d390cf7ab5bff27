import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Folders, inFolder, resolveWorkload, type WorkloadName } from '../workloads/resolve.js';
import { standInSet } from '../workloads/stand-in.js';
import type { Tiles, Workload, WorkloadSet } from '../workloads/types.js';
import { root, shared } from './paths.js';
import { progress } from './progress.js';
import { quick } from './report.js';

const hasStandard = ['workloads.mjs', 'dense-workloads.mjs'].every((file) => existsSync(join(shared, file)));

export const folders: Folders = { root: resolve(root), shared: hasStandard ? shared : undefined };

/** A title's suffix, since figures from the stand-ins cannot be compared with those from the standard workloads. */
export const workloadsNote = hasStandard ? '' : ' (stand-ins)';

const toUrl = (path: string): string => pathToFileURL(path).href;

/** A workload whose files are known to be there. */
export function findWorkload(name: WorkloadName): Promise<Workload> {
  return resolveWorkload(name, folders, toUrl);
}

/** Generates the workload's files first, where they are ours. */
export async function loadWorkload(name: WorkloadName): Promise<Workload> {
  const workload = await findWorkload(name);
  if (name === 'building' || !hasStandard) {
    progress(`generating ${name}`);
    await (await import('../workloads/generate.js')).generateAssets(name, workload, quick);
  }
  return workload;
}

/** `swarm` and `rooms` as their module has them, with each asset's `file` as an absolute path. */
export async function loadWorkloads(): Promise<WorkloadSet> {
  const set: WorkloadSet = hasStandard ? await import(toUrl(join(shared, 'workloads.mjs'))) : standInSet;
  return { ...set, assets: inFolder(hasStandard ? join(shared, 'habitat') : folders.root, set.assets) };
}

/** A quick run draws about a sixteenth of the scenes. */
export function tileCountOf({ tileCount: [columns, rows] }: Pick<Tiles, 'tileCount'>): Tiles['tileCount'] {
  return quick ? [Math.max(2, columns >> 2), Math.max(2, rows >> 2)] : [columns, rows];
}
