import type { FileOptions, ParsedGltf, Source } from '../api/types.js';
import { exactImages, type ImportContext } from './context.js';
import { parseJson, unpackGlb } from './gltf/container.js';
import { type ReadTemplate, readGltf } from './gltf/read-gltf.js';
import { Job } from './job.js';
import type { Model } from './model.js';
import { checkOptions } from './options.js';
import { releaseFile } from './release-file.js';
import { Reader } from './source/reader.js';
import { SideFiles } from './source/side-files.js';
import { checkSource, isSource, labelOf, nameOf } from './source/source.js';
import { ascii } from './text.js';

interface Content {
  templates: ReadTemplate[];
  /** glTF's colours are linear in every colour space. Those of other formats are made so only in `srgb`. */
  isGltf: boolean;
  /** The file's bytes, where they are not the caller's. */
  ownFile?: ArrayBuffer;
}

const isParsed = (source: unknown): source is ParsedGltf =>
  !isSource(source) && typeof (source as Partial<ParsedGltf> | null)?.json === 'object';

/** Reads a model in any format, with its side files. Rejects with the signal's reason or a `ManyviewError`. */
export async function importModel(
  source: Source | ParsedGltf,
  options: FileOptions,
  context: ImportContext,
): Promise<Model> {
  if (!isParsed(source)) checkSource(source);
  checkOptions(options);
  const { prefix = '', semanticColors } = options;
  const label = isParsed(source)
    ? (options.name ?? 'parsed glTF')
    : labelOf(source, options.name ?? 'model given as bytes');
  // Label textures are needed whatever the shading, and exactly as the file has them.
  const job = new Job(
    label,
    semanticColors ? { ...exactImages(context), textures: 'base-color', labels: true } : context,
  );

  return job.run(options.signal, async () => {
    const content = await readContent(source, options, job);
    const templates = content.templates.map((template) => {
      if (template.name !== undefined) return { ...template, name: prefix + template.name };
      throw job.error('invalid-argument', 'the file becomes one template, which needs a name. Pass name.');
    });
    const primitives = new Set(templates.flatMap(({ parts }) => parts.map(({ primitive }) => primitive)));
    if (semanticColors) {
      const { applyLabels } = await import('./labels.js');
      await applyLabels(primitives, semanticColors, content.isGltf || context.colorSpace === 'srgb', context, job);
    }
    const uses = [...primitives].flatMap(({ material }) => Object.values(material.textures));
    job.closeAllBut(new Set(uses.map(({ image }) => image.pixels)));
    if (content.ownFile) releaseFile(content.ownFile, templates);
    return { label, templates };
  });
}

async function readContent(source: Source | ParsedGltf, options: FileOptions, job: Job): Promise<Content> {
  const { whole = false, name = isParsed(source) ? undefined : nameOf(source), keepUpAxis = false } = options;
  const reader = new Reader(job, options.onProgress);
  if (isParsed(source)) {
    const container = (await import('./gltf/parsed.js')).fromParsed(source, job);
    const sideFiles = new SideFiles(job, reader, undefined, options);
    return { templates: await readGltf(container, { whole, name }, sideFiles, job), isGltf: true };
  }
  const { bytes, url } = await reader.read(source, 'the file');
  const ownFile = url && bytes.buffer;
  const sideFiles = new SideFiles(job, reader, url, options);
  const format = ascii(bytes, 0, 4) === 'glTF' ? 'glb' : (await import('./detect-format.js')).detectFormat(bytes, job);
  if (format === 'glb' || format === 'gltf') {
    const container = format === 'glb' ? unpackGlb(bytes, job) : parseJson(bytes, job);
    return { templates: await readGltf(container, { whole, name }, sideFiles, job), isGltf: true, ownFile };
  }
  const parts =
    format === 'collada'
      ? await (await import('./collada/read-collada.js')).readCollada(bytes, keepUpAxis, sideFiles, job)
      : await (await import('./meshes/read-mesh.js')).readMesh(bytes, format, sideFiles, job);
  return { templates: [{ name, parts }], isGltf: false, ownFile };
}
