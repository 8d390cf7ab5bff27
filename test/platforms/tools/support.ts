import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { expect, inject, onTestFinished } from 'vitest';
import { expectModelPicture } from '../../reference/cases.js';
import { runAsUser } from '../../support/user-shell.js';

/** A path in the project that install.ts has made. */
export const inApp = (...parts: string[]) => join(inject('app'), ...parts);

export const nodeInApp = (args: string[], env = {}) => runAsUser(inApp(), process.execPath, args, env);

/** Checks what `drawCases` returned. */
export async function expectCasesDrawn(pictures: number[][]) {
  const cases = inject('cases');
  expect(pictures.length).toBe(cases.length);
  for (const [i, entry] of cases.entries()) await expectModelPicture(entry, { color: pictures[i] });
  expectRedApple(pictures.at(-1));
}

/** The last case has no reference picture, and only its Basis texture makes it red. */
export function expectRedApple(color: number[]) {
  expect(color.filter((red, at) => at % 4 === 0 && red > color[at + 1] + 30).length).toBeGreaterThan(2000);
}

/** Serves a folder until the test ends, as a plain file server does: with no charset. */
export async function serveFolder(folder: string) {
  const types = { '.html': 'text/html', '.js': 'text/javascript' };
  const server = createServer(async (request, response) => {
    const path = decodeURI(new URL(request.url, 'http://127.0.0.1').pathname);
    const body = await readFile(join(folder, path)).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { 'Content-Type': types[extname(path)] ?? 'application/octet-stream' });
    response.end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
