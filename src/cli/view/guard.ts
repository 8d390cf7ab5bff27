import type { IncomingMessage, ServerResponse } from 'node:http';

export type Middleware = (request: IncomingMessage, response: ServerResponse, next: () => void) => void;

// Any port, because an SSH tunnel may bring the viewer to another.
const loopbackHost = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

/**
 * Binding to loopback keeps other machines out, but not other sites in the user's browser. One of those either shows
 * as the request's origin or, where it has pointed its own name at 127.0.0.1, as its host. Returns `true` if it refused.
 */
export function turnAwayStrangers({ headers, method }: IncomingMessage, response: ServerResponse): boolean {
  response.setHeader('Cross-Origin-Resource-Policy', 'same-origin');
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Cache-Control', 'no-store');
  if (!loopbackHost.test(headers.host ?? '') || (headers.origin && headers.origin !== `http://${headers.host}`)) {
    refuse(response, 403, 'The viewer answers only its own page, at 127.0.0.1 or localhost.');
  } else if (method !== 'GET' && method !== 'HEAD') {
    refuse(response.setHeader('Allow', 'GET, HEAD'), 405, 'The viewer only reads.');
  }
  return response.headersSent;
}

export function refuse(response: ServerResponse, status: number, reason: string): void {
  response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(reason);
}
