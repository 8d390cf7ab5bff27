import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { extname, join } from 'node:path';
import { ManyviewError } from '../../api/errors.js';
import type { Middleware } from './guard.js';

const types: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

// Whatever a file holds, the page can reach nothing but this server. The Basis transcoder builds functions from text.
const policy = "default-src 'self' data: blob:; script-src 'self' 'unsafe-eval'; frame-ancestors 'none'";

/** Serves the built page from memory, so no request's path ever meets the file system. */
export async function loadPage(): Promise<Middleware> {
  const folder = join(createRequire(import.meta.url).resolve('manyview/package.json'), '..', 'dist', 'viewer');
  const names = await readdir(folder).catch((): string[] => []);
  if (!names.includes('index.html')) {
    throw new ManyviewError('file-not-found', `The viewer's page is not in ${folder}. Run: npm run build`);
  }
  const files = new Map<string, { type: string; body: Buffer }>();
  for (const name of names.filter((name) => extname(name) in types)) {
    const file = { type: types[extname(name)], body: await readFile(join(folder, name)) };
    files.set(`/${name}`, file);
    if (name === 'index.html') files.set('/', file);
  }

  return (request, response, next) => {
    const file = files.get(request.url?.split('?')[0] ?? '');
    if (!file) return next();
    response.writeHead(200, { 'Content-Type': file.type, 'Content-Security-Policy': policy }).end(file.body);
  };
}
