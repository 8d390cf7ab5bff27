import { ManyviewError } from '../api/errors.js';
import type { FileOptions, Source } from '../api/types.js';
import { exactImages, type ImportContext } from './context.js';
import { detectFormat } from './detect-format.js';
import { type ReadTemplate, readGltf } from './gltf/read-gltf.js';
import { Job, quote } from './job.js';
import type { Model } from './model.js';
import { Reader } from './source/reader.js';
import { SideFiles } from './source/side-files.js';
import { checkSource, labelOf, nameOf } from './source/source.js';

const optionTypes: Partial<Record<keyof ImportOptions, string>> = {
  whole: 'boolean',
  name: 'string',
  prefix: 'string',
  replace: 'boolean',
  generateMipmaps: 'boolean',
  keepUpAxis: 'boolean',
  resolve: 'function',
  signal: 'AbortSignal',
  onProgress: 'function',
};

export interface ImportOptions extends FileOptions {
  keepUpAxis?: boolean;
}

/** Reads a model in any format, with its side files. Rejects with the signal's reason or a `ManyviewError`. */
export async function importModel(source: Source, options: ImportOptions, context: ImportContext): Promise<Model> {
  checkSource(source);
  checkOptions(options);
  const { whole = false, name = nameOf(source), prefix = '', keepUpAxis = false, semanticColors } = options;
  // Label textures are needed whatever the shading, and exactly as the file has them.
  const reading: ImportContext = semanticColors ? { ...exactImages(context), textures: 'base-color' } : context;
  const job = new Job(labelOf(source, options.name ?? 'model given as bytes'), reading);

  return job.run(options.signal, async () => {
    const reader = new Reader(job, options.onProgress);
    const { bytes, url } = await reader.read(source, 'the file');
    const sideFiles = new SideFiles(job, reader, url, options);
    const format = detectFormat(bytes, job);
    const isGltf = format === 'glb' || format === 'gltf';
    let read: ReadTemplate[];
    if (isGltf) read = await readGltf(bytes, format, { whole, name }, sideFiles, job);
    else if (format === 'collada') {
      const { readCollada } = await import('./collada/read-collada.js');
      read = [{ name, parts: await readCollada(bytes, keepUpAxis, sideFiles, job) }];
    } else {
      const { readMesh } = await import('./meshes/read-mesh.js');
      read = [{ name, parts: await readMesh(bytes, format, sideFiles, job) }];
    }
    const templates = read.map((template) => {
      if (template.name !== undefined) return { ...template, name: prefix + template.name };
      throw job.error('invalid-argument', 'the file becomes one template, which needs a name. Pass name.');
    });
    const primitives = new Set(templates.flatMap(({ parts }) => parts.map(({ primitive }) => primitive)));
    if (semanticColors) {
      const { applyLabels } = await import('./labels.js');
      await applyLabels(primitives, semanticColors, isGltf || context.colorSpace === 'srgb', context, job);
    }
    const uses = [...primitives].flatMap(({ material }) => Object.values(material.textures));
    job.closeAllBut(new Set(uses.map(({ image }) => image.pixels)));
    return { label: job.label, templates };
  });
}

function checkOptions(options: ImportOptions): void {
  const refuse = (text: string): never => {
    throw new ManyviewError('invalid-argument', `addFile: ${text}.`);
  };
  if (typeof options !== 'object' || options === null) refuse(`options must be an object, not ${quote(options)}`);
  for (const [key, type] of Object.entries(optionTypes)) {
    const value: unknown = options[key as keyof ImportOptions];
    const fits = key === 'signal' ? typeof options.signal?.throwIfAborted === 'function' : typeof value === type;
    if (value !== undefined && !fits) refuse(`${key} must be of type ${type}, not ${quote(value)}`);
  }
  if (options.name === '') refuse('name must not be empty');
  const { missingImages = 'error', semanticColors = {} } = options;
  if (missingImages !== 'error' && missingImages !== 'warn') {
    refuse(`missingImages must be "error" or "warn", not ${quote(missingImages)}`);
  }
  if (quote(semanticColors) !== '[object Object]')
    refuse(`semanticColors must be an object, not ${quote(semanticColors)}`);
  for (const [color, id] of Object.entries(semanticColors)) {
    if (!/^#?[\da-f]{6}$/i.test(color))
      refuse(`semanticColors has the key ${quote(color)}, which is not of the form "RRGGBB"`);
    if (typeof id !== 'number' || id >>> 0 !== id)
      refuse(`semanticColors has the id ${quote(id)}, which is no unsigned 32-bit integer`);
  }
}
