import { ManyviewError } from '../api/errors.js';
import type { AssetOptions } from './assets.js';

export interface PlayerOptions extends AssetOptions {
  /** `true` gives the scene Habitat's ambient light, and its four lights until the recording sets some. */
  defaultLighting?: boolean;
}

const RULES: Record<keyof PlayerOptions, [expected: string, accepts: (value: unknown) => boolean]> = {
  assetRoot: ['a path or a URL', (value) => typeof value === 'string' || value instanceof URL],
  resolve: ['a function', (value) => typeof value === 'function'],
  missingAssets: [
    "'error', 'skip' or 'placeholder'",
    (value) => value === 'error' || value === 'skip' || value === 'placeholder',
  ],
  defaultLighting: ['true or false', (value) => typeof value === 'boolean'],
};

export function checkOptions(options: PlayerOptions): void {
  for (const [name, [expected, accepts]] of Object.entries(RULES)) {
    const value = options[name as keyof PlayerOptions];
    if (value === undefined || accepts(value)) continue;
    throw new ManyviewError('invalid-argument', `Player: ${name} is "${String(value)}". Give ${expected}.`);
  }
}
