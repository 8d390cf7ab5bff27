import { ManyviewError } from '../api/errors.js';
import type { FileOptions, Source } from '../api/types.js';
import type { ImportContext } from './context.js';
import { detectFormat } from './detect-format.js';
import { readGltf } from './gltf/read-gltf.js';
import { Job, quote } from './job.js';
import type { Model } from './model.js';
import { Reader } from './source/reader.js';
import { SideFiles } from './source/side-files.js';
import { checkSource, labelOf, nameOf } from './source/source.js';

const optionTypes: Partial<Record<keyof FileOptions, string>> = {
  whole: 'boolean',
  name: 'string',
  prefix: 'string',
  replace: 'boolean',
  generateMipmaps: 'boolean',
  resolve: 'function',
  signal: 'AbortSignal',
  onProgress: 'function',
};

/** Reads a model in any format, with its side files. Rejects with the signal's reason or a `ManyviewError`. */
export async function importModel(source: Source, options: FileOptions, context: ImportContext): Promise<Model> {
  checkSource(source);
  checkOptions(options);
  const { whole = false, name = nameOf(source), prefix = '', resolve, signal, onProgress } = options;
  const job = new Job(labelOf(source, options.name ?? 'model given as bytes'), context);
  const wholeName = (): string => {
    if (name !== undefined) return name;
    throw job.error('invalid-argument', 'the file becomes one template, which needs a name. Pass name.');
  };

  return job.run(signal, async () => {
    const reader = new Reader(job, onProgress);
    const { bytes, url } = await reader.read(source, 'the file');
    const format = detectFormat(bytes, job);
    const templates =
      format === 'glb' || format === 'gltf'
        ? await readGltf(bytes, format, { whole, wholeName }, new SideFiles(job, reader, url, resolve), job)
        : [{ parts: await (await import('./meshes/read-mesh.js')).readMesh(bytes, format, job), name: wholeName() }];
    for (const template of templates) template.name = prefix + template.name;
    return { label: job.label, templates };
  });
}

function checkOptions(options: FileOptions): void {
  const refuse = (text: string): never => {
    throw new ManyviewError('invalid-argument', `addFile: ${text}.`);
  };
  if (typeof options !== 'object' || options === null) refuse(`options must be an object, not ${quote(options)}`);
  for (const [key, type] of Object.entries(optionTypes)) {
    const value: unknown = options[key as keyof FileOptions];
    const fits = key === 'signal' ? typeof options.signal?.throwIfAborted === 'function' : typeof value === type;
    if (value !== undefined && !fits) refuse(`${key} must be of type ${type}, not ${quote(value)}`);
  }
  if (options.name === '') refuse('name must not be empty');
}
