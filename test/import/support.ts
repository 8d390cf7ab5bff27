import type { FileOptions, Source, Warning } from '../../src/api/types.js';
import type { ImportContext } from '../../src/import/context.js';
import { importModel } from '../../src/import/import-model.js';
import { nodePlatform } from '../../src/node/platform.js';

export function makeContext(changes: Partial<ImportContext> = {}) {
  const warnings: Warning[] = [];
  const context: ImportContext = {
    platform: nodePlatform,
    textures: 'all',
    tangents: true,
    colorSpace: 'srgb',
    features: new Set(),
    maxTextureSize: 8192,
    warn: (warning) => warnings.push(warning),
    ...changes,
  };
  return { context, warnings };
}

/** Imports a file whole, unless the options say otherwise. */
export async function load(source: Source, options: FileOptions = {}, changes: Partial<ImportContext> = {}) {
  const { context, warnings } = makeContext(changes);
  const { templates } = await importModel(source, { whole: true, name: 'model', ...options }, context);
  const parts = templates.flatMap((template) => template.parts);
  return { templates, parts, primitive: parts[0]?.primitive, warnings };
}
