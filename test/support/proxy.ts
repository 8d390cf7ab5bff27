import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

/** A proxy on loopback, for one test, that notes what a browser asks for and passes nothing on. */
export async function recordingProxy() {
  const urls: string[] = [];
  const proxy = createServer((request, response) => {
    urls.push(request.url);
    response.setHeader('Content-Type', 'text/html').end();
  }).on('connect', (request, socket) => {
    urls.push(request.url);
    socket.destroy();
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());
  return {
    port: (proxy.address() as AddressInfo).port,
    requests: () => urls.filter((url) => !url.endsWith('favicon.ico')),
  };
}
