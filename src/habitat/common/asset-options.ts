import { checkBoolean, invalidArgument } from '../../api/checks.js';
import type { Resolve } from './asset-folder.js';
import type { MissingAssets } from './missing-assets.js';

/** Checks the options that players and datasets share. */
export function checkAssetOptions(options: {
  resolve?: Resolve;
  missingAssets?: MissingAssets;
  semanticMeshes?: boolean;
}): void {
  const { resolve, missingAssets = 'error', semanticMeshes = true } = options;
  if (resolve !== undefined && typeof resolve !== 'function') throw invalidArgument('resolve', resolve, 'a function');
  if (!['error', 'skip', 'placeholder'].includes(missingAssets)) {
    throw invalidArgument('missingAssets', missingAssets, "'error', 'skip' or 'placeholder'");
  }
  checkBoolean('semanticMeshes', semanticMeshes);
}
