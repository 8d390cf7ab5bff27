import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { basename, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ManyviewError } from '../../api/errors.js';
import type { Manifest } from '../../viewer/index.js';
import { findAllInputs, type Input, type InputOptions, isDataset } from '../inputs/find-inputs.js';
import { openDataset } from '../inputs/local-dataset.js';
import { type Middleware, refuse, turnAwayStrangers } from './guard.js';
import { WatchedFile } from './watched-file.js';

export interface FileServiceOptions extends InputOptions {
  assets?: string;
}

/** Serves `/events` and `/files/<index>`, for `manyview view` and for the development server alike. */
export async function fileService(
  paths: string[],
  options: FileServiceOptions,
): Promise<{ handle: Middleware; close(): void }> {
  const inputs = await findAllInputs(paths, options, true);
  await checkPaths(inputs, options.assets);
  const listeners = new Set<ServerResponse>();
  const all = inputs.map(
    (input) => new WatchedFile(resolve(input.path), options.assets, isDataset(input) ? (input.scene ?? '') : undefined),
  );
  const files = [...new Map(all.map((file) => [JSON.stringify([file.path, file.scene]), file])).values()];
  const announce = (listener: ServerResponse): void => {
    const manifest: Manifest = {
      files: files.map(({ path, version, scene }) => ({ name: basename(path), version, scene })),
    };
    listener.write(`retry: 1000\ndata: ${JSON.stringify(manifest)}\n\n`);
  };
  for (const file of files) await file.watch(() => listeners.forEach(announce));

  const handle: Middleware = (request, response, next) => {
    const route = /^\/(?:events|files\/(\d+)(?:\?(.*))?)$/.exec(request.url ?? '');
    if (!route) return next();
    if (turnAwayStrangers(request, response)) return;
    if (route[1] === undefined) {
      response.writeHead(200, { 'Content-Type': 'text/event-stream' });
      listeners.add(response.once('close', () => listeners.delete(response)));
      return announce(response);
    }
    const query = new URLSearchParams(route[2]);
    const file: WatchedFile | undefined = files[Number(route[1])];
    if (file && query.has('listing')) return sendListing(file, query.get('listing') ?? '', response);
    const path = file?.locate({
      asset: query.get('asset') ?? undefined,
      side: query.get('side') ?? undefined,
    });
    const remedy = query.has('side') || !query.has('asset') ? '' : ' Set --assets to the folder where Habitat ran.';
    if (path) send(path, response, remedy);
    else refuse(response, 404, 'not among the files that the viewer was given, or their side files.');
  };
  const close = (): void => {
    for (const file of files) file.close();
    for (const listener of listeners) listener.end();
    listeners.clear();
  };
  return { handle, close };
}

async function checkPaths(inputs: Input[], assetRoot?: string): Promise<void> {
  for (const { path, scene } of inputs) {
    const found = await stat(path).catch(() => undefined);
    if (!found) throw new ManyviewError('file-not-found', `"${path}" does not exist. Check the path.`);
    if (!found.isFile()) throw new ManyviewError('invalid-argument', `"${path}" is not a file. Save it as one.`);
    // A misspelt scene should fail here, and not in the page.
    if (scene !== undefined) await (await openDataset(path)).catalog.findScene(scene);
  }
  if (assetRoot !== undefined && !(await stat(assetRoot).catch(() => undefined))?.isDirectory()) {
    throw new ManyviewError('file-not-found', `--assets "${assetRoot}" is no folder. Give the one where Habitat ran.`);
  }
}

async function sendListing(file: WatchedFile, scene: string, response: ServerResponse): Promise<void> {
  const listing = await file.browse(scene);
  if (listing) response.writeHead(200, { 'Content-Type': 'application/json' }).end(JSON.stringify(listing));
  else refuse(response, 404, 'only a dataset has a listing.');
}

async function send(path: string, response: ServerResponse, remedy: string): Promise<void> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile()) return refuse(response, 404, `there is no file at ${path}.${remedy}`);
  const { size } = found;
  // Bytes whatever the name, so that a browser never runs a user's file as a page of ours.
  const headers = { 'Content-Type': 'application/octet-stream', 'X-Size': size };
  const stream = createReadStream(path);
  stream.once('error', ({ message }) => response.headersSent || refuse(response, 500, `${message}.`));
  // With no Content-Length, since the file may change as it is sent. A failure now means that the page has left.
  stream.once('ready', () => pipeline(stream, response.writeHead(200, headers)).catch(() => {}));
}
