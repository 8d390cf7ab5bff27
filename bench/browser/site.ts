import { once } from 'node:events';
import { createReadStream, existsSync, readdirSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, sep } from 'node:path';
import { build } from 'vite';
import { root, shared, temporaryFolder } from '../support/paths.js';
import { folders } from '../support/workloads.js';
import type { Folders } from '../workloads/resolve.js';

export interface Site {
  url: string;
  /** The URLs under which the workloads' modules and files are served. */
  folders: Folders;
  /** The URL of the shared folder, which may hold models and no workloads. */
  shared: string;
  close(): void;
}

const contentTypes: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.wasm': 'application/wasm',
};

// An isolated page gets a clock that ticks in microseconds, not in tenths of a millisecond.
const isolation = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };

/** A route and a path for each file that a folder holds now. Nothing else is served. */
function listRoutes(prefix: string, folder: string): [route: string, path: string][] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name): [string, string] => [encodeURI(`${prefix}/${name.replaceAll(sep, '/')}`), join(folder, name)])
    .filter(([, path]) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

/** Bundles the page as an application would bundle either library, and serves it on loopback. */
export async function openSite(baseline = root): Promise<Site> {
  const outDir = temporaryFolder();
  await build({
    configFile: false,
    root: join(root, 'bench/page'),
    logLevel: 'error',
    resolve: { alias: { manyview: join(root, 'dist/index.js'), 'manyview-baseline': join(baseline, 'dist/index.js') } },
    build: { outDir, assetsDir: '', target: 'es2022' },
  });

  const files = new Map([
    ...listRoutes('', outDir),
    ...listRoutes('/shared', shared),
    ...['assets', 'out/bench/generated'].flatMap((folder) => listRoutes(`/checkout/${folder}`, join(root, folder))),
  ]);
  const server = createServer((request, response) => {
    const path = files.get(request.url ?? '');
    if (!path) return void response.writeHead(404).end();
    const type = contentTypes[extname(path)] ?? 'application/octet-stream';
    response.writeHead(200, { ...isolation, 'content-type': type, 'content-length': statSync(path).size });
    createReadStream(path).pipe(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url: `${origin}/index.html`,
    folders: { root: `${origin}/checkout`, shared: folders.shared && `${origin}/shared` },
    shared: `${origin}/shared`,
    close: () => server.close().closeAllConnections(),
  };
}
