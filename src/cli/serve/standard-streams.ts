import { Console } from 'node:console';
import { PassThrough } from 'node:stream';
import { ManyviewError } from '../../api/errors.js';
import { printError } from '../shared/terminal.js';
import { serve } from './server.js';

/** How long requests that are under way may still take once the client has gone. */
const GRACE_MS = 10_000;

export async function serveStandardStreams(): Promise<void> {
  if (process.stdin.isTTY || process.stdout.isTTY) {
    throw new ManyviewError(
      'invalid-argument',
      '"manyview serve" speaks a binary protocol to a program, not to a terminal. In Python, call manyview.create_renderer(), which starts it. For a viewer, run "manyview view".',
    );
  }
  // A decoder that logs would break the stream.
  globalThis.console = new Console(process.stderr);

  // Input is taken as it comes, so that its end is seen even while a request is stuck. In object mode, chunks
  // are passed on as they are, and not joined by a copy.
  const input = new PassThrough({ objectMode: true });
  process.stdin.on('data', (chunk: Buffer) => input.write(chunk));
  const hangUp = (): void => {
    input.end();
    setTimeout(giveUp, GRACE_MS).unref();
  };
  process.stdin.once('end', hangUp).once('error', hangUp);
  await serve(input, process.stdout);
}

function giveUp(): never {
  printError(`The input ended ${GRACE_MS / 1000} s ago, with requests unfinished. Keep it open until the last reply.`);
  process.exit(1);
}
