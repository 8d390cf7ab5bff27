/** Brings the bytes of a Blob out of a page, whichever library drives the browser. */
import { ManyviewError } from '../api/errors.js';

/** A page of Playwright or of puppeteer, in any version. */
export interface BrowserPage {
  evaluate(expression: string): Promise<unknown>;
}

interface DevToolsSession {
  send<Result>(method: string, parameters: object): Promise<Result>;
  detach(): Promise<void>;
}

/** How puppeteer and Playwright each open a session of Chrome's DevTools protocol. */
interface DevToolsPage extends BrowserPage {
  createCDPSession?(): Promise<DevToolsSession>;
  context?(): { newCDPSession(page: BrowserPage): Promise<DevToolsSession> };
}

interface PageBlob {
  read(start: number, length: number): Promise<ArrayBuffer>;
  close(): Promise<void>;
}

type ReadBase64 = (offset: number, size: number) => Promise<string>;

/** Messages of 256 KiB, several under way, measured about twice as fast as those of 1 or 4 MiB. */
const CHUNK_BYTES = 256 << 10;
const CHUNKS_UNDER_WAY = 16;

/** Opens the Blob that `expression` gives. Chrome streams it; in other browsers, a script encodes each chunk. */
export async function openBlob(page: DevToolsPage, expression: string): Promise<PageBlob> {
  const session = await openSession(page).catch(() => undefined);
  const readBase64 = session ? streamed(session, expression) : scripted(page, expression);
  return {
    read: (start, length) => readRange(readBase64, start, length),
    // Detaching releases the stream and the Blob.
    close: async () => session?.detach().catch(() => {}),
  };
}

async function openSession(page: DevToolsPage): Promise<DevToolsSession | undefined> {
  return page.createCDPSession?.() ?? page.context?.().newCDPSession(page);
}

function streamed(session: DevToolsSession, expression: string): ReadBase64 {
  const opened = session
    .send<{ result: { objectId: string } }>('Runtime.evaluate', { expression })
    .then(({ result }) => session.send<{ uuid: string }>('IO.resolveBlob', { objectId: result.objectId }));
  return async (offset, size) => {
    const handle = `blob:${(await opened).uuid}`;
    return (await session.send<{ data: string }>('IO.read', { handle, offset, size })).data;
  };
}

function scripted(page: BrowserPage, expression: string): ReadBase64 {
  return (offset, size) =>
    page.evaluate(`new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result.split(',')[1]);
      reader.onerror = () => reject(reader.error);
      reader.readAsDataURL(${expression}.slice(${offset}, ${offset + size}));
    })`) as Promise<string>;
}

async function readRange(readBase64: ReadBase64, start: number, length: number): Promise<ArrayBuffer> {
  const bytes = new ArrayBuffer(length);
  const readChunks = async (_: unknown, first: number): Promise<void> => {
    for (let at = first * CHUNK_BYTES; at < length; at += CHUNKS_UNDER_WAY * CHUNK_BYTES) {
      const size = Math.min(CHUNK_BYTES, length - at);
      if (Buffer.from(bytes, at, size).write(await readBase64(start + at, size), 'base64') === size) continue;
      throw new ManyviewError('read-failed', 'captureFrame: the page sent part of the frame only. Capture it again.');
    }
  };
  await Promise.all(Array.from({ length: CHUNKS_UNDER_WAY }, readChunks));
  return bytes;
}
