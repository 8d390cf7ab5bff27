import { randomUUID } from 'node:crypto';
import { type ErrorCode, ManyviewError } from '../api/errors.js';
import type { Frame, Output } from '../index.js';
import { type BrowserPage, openBlob } from './page-blob.js';

const arrayTypes = {
  color: Uint8Array,
  depth: Float32Array,
  instanceId: Uint32Array,
  semanticId: Uint32Array,
  normal: Float32Array,
} satisfies Record<Output, unknown>;

interface Header extends Pick<Frame, 'sceneCount' | 'width' | 'height'> {
  /** The outputs in the order in which the blob holds them. */
  outputs: [name: Output, byteLength: number][];
}

/** The page's answer: a frame, or else what the expression gave in place of a sensor, or else what was thrown. */
type Answer = { header: Header } | { found: string } | { thrown: string; code?: ErrorCode };

// Text, because a test runner may rewrite a function (for coverage, say) into one that cannot run in the page.
const readIntoBlob = `async (capture, expression, names) => {
  try {
    const sensor = await (0, eval)(expression);
    if (typeof sensor?.read !== 'function') {
      return { found: Object(sensor) === sensor ? sensor.constructor?.name ?? 'Object' : String(sensor) };
    }
    const frame = await sensor.read();
    const outputs = names.filter((name) => frame[name]);
    capture.blob = new Blob(outputs.map((name) => frame[name]), { type: 'application/octet-stream' });
    const { sceneCount, width, height } = frame;
    return { header: { sceneCount, width, height, outputs: outputs.map((name) => [name, frame[name].byteLength]) } };
  } catch (error) {
    return { thrown: String(error), code: error?.name === 'ManyviewError' ? error.code : undefined };
  }
}`;

/**
 * Reads the last `draw()` of the sensor that `expression` gives in the page, at once or as a promise.
 * The pixels leave over the browser's automation connection, so the page makes no request.
 */
export async function captureFrame(page: BrowserPage, expression: string): Promise<Frame> {
  if (typeof page?.evaluate !== 'function') {
    throw new ManyviewError('invalid-argument', 'captureFrame: page is not a page of Playwright or puppeteer.');
  }
  if (typeof expression !== 'string') {
    const message = `captureFrame: expression is a ${typeof expression}. Pass JavaScript as text, such as 'window.renderer'.`;
    throw new ManyviewError('invalid-argument', message);
  }
  const capture = `globalThis['manyview ${randomUUID()}']`;
  const call = `(${readIntoBlob})(${capture}, ${JSON.stringify(expression)}, ${JSON.stringify(Object.keys(arrayTypes))})`;
  try {
    // The page holds the promise, since Chrome's inspector does not and fails with "Promise was collected".
    const answer = (await page.evaluate(`(${capture} = {}).answer = ${call}`)) as Answer;
    if ('header' in answer) return await readFrame(page, `${capture}.blob`, answer.header);
    if ('found' in answer) {
      const message = `captureFrame: "${expression}" is ${answer.found} in the page. Name a renderer or sensor, once it exists.`;
      throw new ManyviewError('invalid-argument', message);
    }
    const message = `captureFrame: "${expression}" failed in the page: ${answer.thrown}`;
    throw new ManyviewError(answer.code ?? 'invalid-argument', message);
  } finally {
    // This fails only where the page is gone, which has been reported already.
    await page.evaluate(`delete ${capture}`).catch(() => {});
  }
}

async function readFrame(page: BrowserPage, expression: string, { outputs, ...frame }: Header): Promise<Frame> {
  const blob = await openBlob(page, expression);
  try {
    let start = 0;
    for (const [name, byteLength] of outputs) {
      Object.assign(frame, { [name]: new arrayTypes[name](await blob.read(start, byteLength)) });
      start += byteLength;
    }
    return frame;
  } finally {
    await blob.close();
  }
}
