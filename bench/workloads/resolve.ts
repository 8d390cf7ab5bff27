import { buildingSet } from './building.js';
import { standInSet } from './stand-in.js';
import { standInHouseSet } from './stand-in-house.js';
import { standInHumanoids } from './stand-in-robot.js';
import type { Asset, Workload, WorkloadSet } from './types.js';

export type WorkloadName = 'swarm' | 'rooms' | 'building' | 'humanoids' | 'house';

/** Paths in Node, and URLs in a page. */
export interface Folders {
  /** Holds the standard workloads. Without it, stand-ins take their place. */
  shared?: string;
  /** The checkout, against which the files of our own workloads are named. */
  root: string;
}

export function inFolder<T extends Asset>(folder: string, assets: Record<string, T>): Record<string, T> {
  const entries = Object.entries(assets).map(([name, asset]) => [name, { ...asset, file: `${folder}/${asset.file}` }]);
  return Object.fromEntries(entries);
}

function fromSet({ assets, workloads, pose, projection, light }: WorkloadSet, name: string, folder: string): Workload {
  const workload = workloads[name];
  const objectsByScene: ReturnType<typeof workload.objects>[] = [];
  return {
    ...workload,
    assets: inFolder(folder, assets),
    projection,
    light,
    place(scene, frame, out) {
      objectsByScene[scene] ??= workload.objects(scene);
      for (const [index, object] of objectsByScene[scene].entries()) pose(object, frame, out, 16 * index);
    },
  };
}

/** The same workload in Node and in a page. `toUrl` turns a file's name into what `import` takes. */
export async function resolveWorkload(
  name: WorkloadName,
  { shared, root }: Folders,
  toUrl = (file: string): string => file,
): Promise<Workload> {
  if (name === 'building') return fromSet(buildingSet, name, root);
  if (!shared) {
    if (name === 'humanoids') return { ...standInHumanoids, assets: inFolder(root, standInHumanoids.assets) };
    return fromSet(name === 'house' ? standInHouseSet : standInSet, name, root);
  }
  const set: WorkloadSet = await import(/* @vite-ignore */ toUrl(`${shared}/workloads.mjs`));
  if (name in set.workloads) return fromSet(set, name, `${shared}/habitat`);
  const dense = (await import(/* @vite-ignore */ toUrl(`${shared}/dense-workloads.mjs`))).workloads[name];
  return { ...dense, assets: inFolder(shared, dense.assets), projection: set.projection, light: set.light };
}
