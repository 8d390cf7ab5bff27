import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ManyviewError, messageOf } from '../../api/errors.js';
import { type FileServiceOptions, fileService } from './file-service.js';
import { refuse, turnAwayStrangers } from './guard.js';
import { loadPage } from './page.js';

export interface ViewOptions extends FileServiceOptions {
  port?: number;
}

const usualPort = 7310;

export async function serveViewer(paths: string[], options: ViewOptions): Promise<{ url: string; close(): void }> {
  const page = await loadPage();
  const files = await fileService(paths, options);
  const server = createServer((request, response) => {
    if (turnAwayStrangers(request, response)) return;
    files.handle(request, response, () => page(request, response, () => refuse(response, 404, 'Not found.')));
  });
  const close = (): void => {
    files.close();
    server.close().closeAllConnections();
  };

  try {
    // The usual port lets an open tab reconnect to the next run.
    if (options.port === undefined) await listen(server, usualPort).catch(() => listen(server, 0));
    else await listen(server, options.port);
  } catch (cause) {
    close();
    const message = `Cannot listen on port ${options.port ?? 0} (${messageOf(cause)}). Give another --port, or 0.`;
    throw new ManyviewError('invalid-argument', message, { cause });
  }
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`, close };
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, '127.0.0.1'), 'listening');
}
