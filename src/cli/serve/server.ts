import type { Writable } from 'node:stream';
import { ManyviewError, messageOf } from '../../api/errors.js';
import { packageVersion } from '../shared/package.js';
import { printError } from '../shared/terminal.js';
import { encodeMessage, PROTOCOL_VERSION } from './message.js';
import { type Received, readMessages } from './read-messages.js';
import { PendingFrame } from './served-sensor.js';
import { Service } from './service.js';

/** Each may hold a frame, so this bounds the memory that a client who does not read can take. */
const MAX_UNSENT_REPLIES = 8;

/** Answers each message with one reply, in order, until the input ends. */
export async function serve(input: AsyncIterable<Buffer>, output: Writable): Promise<void> {
  const service = new Service();
  const unsent = [send(output, { protocol: PROTOCOL_VERSION, version: packageVersion() })];

  async function reply(outcome: Outcome, previous?: Promise<void>): Promise<void> {
    const pending = outcome.result instanceof PendingFrame ? outcome.result : undefined;
    const body = pending ? await pending.frame.then((result) => ({ result }), failure) : outcome;
    await previous;
    await send(output, { ...body, warnings: service.takeWarnings() });
    pending?.release();
  }

  try {
    for await (const received of readMessages(input)) {
      // A request waits for the one before it, but not for that one's frame: reading overlaps the next draw.
      unsent.push(reply(await handle(service, received), unsent.at(-1)));
      if (unsent.length > MAX_UNSENT_REPLIES) await unsent.shift();
    }
    await unsent.at(-1);
  } finally {
    service.destroy();
  }
}

interface Outcome {
  result?: unknown;
  error?: { code: string; message: string };
}

async function handle(service: Service, received: Received): Promise<Outcome> {
  if ('error' in received) return failure(received.error);
  return service.handle(received.message).then((result) => ({ result: result ?? null }), failure);
}

function failure(error: unknown): Outcome {
  if (error instanceof ManyviewError) return { error: { code: error.code, message: error.message } };
  printError(error);
  return { error: { code: 'internal-error', message: messageOf(error) } };
}

/** Resolves when the message's arrays may be used again. The stream itself reports a failed write. */
async function send(output: Writable, message: object): Promise<void> {
  await Promise.all(encodeMessage(message).map((part) => new Promise((resolve) => output.write(part, resolve))));
}
