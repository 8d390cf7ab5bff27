import { once } from 'node:events';
import { createReadStream, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, extname, join } from 'node:path';
import { build } from 'vite';
import { root } from '../support/paths.js';

export interface Site {
  url: string;
  /** Serves a file from where it lies, and returns its URL. */
  serve(path: string): string;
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

/** Bundles the page as an application would bundle either library, and serves it on loopback. */
export async function openSite(baseline = root): Promise<Site> {
  const outDir = mkdtempSync(join(tmpdir(), 'manyview-bench-'));
  process.once('exit', () => rmSync(outDir, { recursive: true, force: true }));
  await build({
    configFile: false,
    root: join(root, 'bench/page'),
    logLevel: 'error',
    resolve: { alias: { manyview: join(root, 'dist/index.js'), 'manyview-baseline': join(baseline, 'dist/index.js') } },
    build: { outDir, assetsDir: '', target: 'es2022' },
  });

  const files = new Map(readdirSync(outDir).map((name) => [`/${name}`, join(outDir, name)]));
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
    serve(path) {
      const route = `/files/${files.size}/${encodeURIComponent(basename(path))}`;
      files.set(route, path);
      return origin + route;
    },
    close: () => server.close().closeAllConnections(),
  };
}
