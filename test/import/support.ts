import { once } from 'node:events';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { ManyviewError } from '../../src/api/errors.js';
import type { FileOptions, ParsedGltf, Source, Warning } from '../../src/api/types.js';
import type { ImportContext } from '../../src/import/context.js';
import { importModel } from '../../src/import/import-model.js';
import type { TextureUse } from '../../src/import/model.js';
import { nodePlatform } from '../../src/node/platform.js';
import { quadrantsOf } from './pictures.js';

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
export async function load(
  source: Source | ParsedGltf,
  options: FileOptions = {},
  changes: Partial<ImportContext> = {},
) {
  const { context, warnings } = makeContext(changes);
  const { templates } = await importModel(source, { whole: true, name: 'model', ...options }, context);
  const parts = templates.flatMap((template) => template.parts);
  return { templates, parts, primitive: parts[0]?.primitive, warnings };
}

/** What a load rejects with, which must be a ManyviewError. */
export async function failure(loading: Promise<unknown>) {
  const error = await loading.then(
    () => undefined,
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(ManyviewError);
  return error as ManyviewError;
}

export const utf8 = (text: string) => new TextEncoder().encode(text);

export const near = (values: ArrayLike<number>, digits = 5) =>
  Array.from(values, (value) => expect.closeTo(value, digits));

/** A folder with these files, removed after the test. */
export async function folder(files: Record<string, string | Uint8Array>) {
  const root = await mkdtemp(join(tmpdir(), 'manyview-import-'));
  onTestFinished(() => rm(root, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(root, name)), { recursive: true });
    await writeFile(join(root, name), content);
  }
  return root;
}

/** A server on loopback, closed after the test. */
export async function serve(listener: RequestListener) {
  const requests: string[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url as string);
    listener(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests };
}

/** The RGBA in the middle of each quadrant of a texture's image. */
export function colorsOf(use: TextureUse | undefined) {
  const { pixels, width, height } = use?.image ?? expect.unreachable('There is no texture.');
  return quadrantsOf((pixels as Uint8Array[])[0], width, height);
}
