import type { CDPSession, Page, Protocol } from 'puppeteer-core';
import { type ErrorCode, ManyviewError } from '../api/errors.js';
import type { Frame, Output } from '../index.js';

const arrayTypes = {
  color: Uint8Array,
  depth: Float32Array,
  instanceId: Uint32Array,
  semanticId: Uint32Array,
  normal: Float32Array,
} satisfies Record<Output, unknown>;

interface Header extends Pick<Frame, 'sceneCount' | 'width' | 'height'> {
  /** In the order of the blob. */
  outputs: [name: Output, byteLength: number][];
}

/** Messages of 256 KiB, several under way, measured about twice as fast as those of 1 or 4 MiB. */
const chunkSize = 256 << 10;
const chunksUnderWay = 16;

// Text, because a test runner may rewrite a function (for coverage, say) into one that cannot run in the page.
const readIntoBlob = `async function (names) {
  const frame = await this.read();
  const outputs = names.filter((name) => frame[name]);
  const blob = new Blob(outputs.map((name) => frame[name]), { type: 'application/octet-stream' });
  const { sceneCount, width, height } = frame;
  blob.header = { sceneCount, width, height, outputs: outputs.map((name) => [name, frame[name].byteLength]) };
  return blob;
}`;

/**
 * Reads the last `draw()` of the sensor that `expression` gives in the page, at once or as a promise.
 * The pixels leave as a stream of bytes over the DevTools connection, so the page makes no request.
 */
export async function captureFrame(page: Page, expression: string): Promise<Frame> {
  if (typeof expression !== 'string') {
    const message = `captureFrame: expression is a ${typeof expression}. Pass JavaScript as text, such as 'window.renderer'.`;
    throw new ManyviewError('invalid-argument', message);
  }
  const session = await page.createCDPSession();
  try {
    const settle = async ({ result, exceptionDetails }: Protocol.Runtime.EvaluateResponse): Promise<typeof result> => {
      if (exceptionDetails) throw await pageError(session, expression, exceptionDetails);
      return result;
    };
    const sensor = await settle(await session.send('Runtime.evaluate', { expression, awaitPromise: true }));
    if (!(await inspect(session, sensor, `typeof this.read === 'function'`))) {
      const found = sensor.description ?? String(sensor.value);
      const message = `captureFrame: "${expression}" is ${found} in the page. Name a renderer or sensor, once it exists.`;
      throw new ManyviewError('invalid-argument', message);
    }
    const blob = await settle(
      await session.send('Runtime.callFunctionOn', {
        objectId: sensor.objectId,
        functionDeclaration: readIntoBlob,
        arguments: [{ value: Object.keys(arrayTypes) }],
        awaitPromise: true,
      }),
    );
    return await readFrame(session, blob);
  } finally {
    // Detaching frees the blob. It fails only where the page is gone, which has been reported already.
    await session.detach().catch(() => {});
  }
}

async function readFrame(session: CDPSession, blob: Protocol.Runtime.RemoteObject): Promise<Frame> {
  const { outputs, ...frame } = (await inspect(session, blob, 'this.header')) as Header;
  const { uuid } = await session.send('IO.resolveBlob', { objectId: blob.objectId as string });
  const handle = `blob:${uuid}`;
  let start = 0;
  for (const [name, byteLength] of outputs) {
    Object.assign(frame, { [name]: new arrayTypes[name](await readRange(session, handle, start, byteLength)) });
    start += byteLength;
  }
  await session.send('IO.close', { handle });
  return frame;
}

async function readRange(session: CDPSession, handle: string, start: number, length: number): Promise<ArrayBuffer> {
  const bytes = new ArrayBuffer(length);
  const readChunks = async (_: unknown, first: number): Promise<void> => {
    for (let at = first * chunkSize; at < length; at += chunksUnderWay * chunkSize) {
      const size = Math.min(chunkSize, length - at);
      const { data } = await session.send('IO.read', { handle, offset: start + at, size });
      if (Buffer.from(bytes, at, size).write(data, 'base64') === size) continue;
      throw new ManyviewError('read-failed', `captureFrame: the page sent part of the frame only. Capture it again.`);
    }
  };
  await Promise.all(Array.from({ length: chunksUnderWay }, readChunks));
  return bytes;
}

/** The value of `expression` with the object as `this`; `undefined` for a primitive. */
async function inspect(
  session: CDPSession,
  object: Protocol.Runtime.RemoteObject | undefined,
  expression: string,
): Promise<unknown> {
  if (!object?.objectId) return undefined;
  const { result } = await session.send('Runtime.callFunctionOn', {
    objectId: object.objectId,
    functionDeclaration: `function () { return ${expression}; }`,
    returnByValue: true,
  });
  return result.value;
}

/** A ManyviewError of the page keeps its code. */
async function pageError(
  session: CDPSession,
  expression: string,
  { exception, text }: Protocol.Runtime.ExceptionDetails,
): Promise<ManyviewError> {
  const code = await inspect(session, exception, `this.name === 'ManyviewError' ? this.code : undefined`);
  const reason = (await inspect(session, exception, 'String(this)')) ?? exception?.value ?? text;
  const message = `captureFrame: "${expression}" failed in the page: ${reason}`;
  return new ManyviewError((code as ErrorCode | undefined) ?? 'invalid-argument', message);
}
