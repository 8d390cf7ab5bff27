import type { Creation, Keyframe } from './keyframe.js';
import { barePath } from './material-override.js';

export interface AssetPaths {
  models: Set<string>;
  semanticMeshes: Set<string>;
}

/** Such an instance is a second copy of the stage, which carries its labels. */
export function isSemanticOnly(creation: Creation): boolean {
  return creation.isRGBD === false;
}

export function isDrawn(creation: Creation): boolean {
  return creation.isRGBD !== false || creation.isSemantic !== false;
}

/** The paths of what the keyframes draw at any time. */
export function pathsDrawn(keyframes: readonly Keyframe[]): AssetPaths {
  return pathsOf(keyframes.flatMap(({ creations }) => creations?.map(({ creation }) => creation) ?? []));
}

/** The paths of what the keyframes create and do not delete again. */
export function pathsLeft(keyframes: readonly Keyframe[]): AssetPaths {
  const alive = new Map<number, Creation>();
  for (const { creations, deletions } of keyframes) {
    for (const { instanceKey, creation } of creations ?? []) alive.set(instanceKey, creation);
    for (const instanceKey of deletions ?? []) alive.delete(instanceKey);
  }
  return pathsOf([...alive.values()]);
}

function pathsOf(creations: Creation[]): AssetPaths {
  const paths: AssetPaths = { models: new Set(), semanticMeshes: new Set() };
  for (const creation of creations.filter(isDrawn)) {
    (isSemanticOnly(creation) ? paths.semanticMeshes : paths.models).add(barePath(creation.filepath));
  }
  return paths;
}
