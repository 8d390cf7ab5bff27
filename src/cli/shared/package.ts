import { createRequire } from 'node:module';

/** The package finds itself by name, which holds for the source, the bundle and an installed copy alike. */
export function packageVersion(): string {
  return createRequire(import.meta.url)('manyview/package.json').version;
}
