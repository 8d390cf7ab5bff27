import { checkBoolean, invalidArgument } from '../api/checks.js';
import { optionsCheck, type Warn } from '../api/unknown-options.js';
import { checkAssetOptions } from '../habitat/common/asset-options.js';
import type { AssetOptions } from './assets.js';

export interface PlayerOptions extends AssetOptions {
  /** `true` gives the scene Habitat's ambient light, and its four lights until the recording sets some. */
  defaultLighting?: boolean;
}

const checkNames = optionsCheck<PlayerOptions>("Player's options", {
  assetRoot: 'assets',
  resolve: 1,
  missingAssets: 1,
  semanticMeshes: 1,
  defaultLighting: 'lights',
});

export function checkOptions(options: PlayerOptions, warn: Warn): void {
  const { assetRoot = '', defaultLighting = false } = checkNames(options, warn);
  if (typeof assetRoot !== 'string' && !(assetRoot instanceof URL)) {
    throw invalidArgument('assetRoot', assetRoot, 'a path or a URL');
  }
  checkBoolean('defaultLighting', defaultLighting);
  checkAssetOptions(options);
}
