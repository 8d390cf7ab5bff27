import { messageOf, quote } from '../../api/errors.js';
import type { FileOptions, Source } from '../../api/types.js';
import type { Job } from '../job.js';
import { limits } from '../limits.js';
import type { Bytes } from '../platform.js';
import { fromBase64 } from '../text.js';
import { isBlob, isUrl, wholeBytes } from './source.js';

export interface Loaded {
  bytes: Bytes;
  /** Where the file came from, after redirects. Side files lie beside it. */
  url?: URL;
}

/** One file's share of the progress. */
interface Transfer {
  loaded: number;
  total?: number;
}

/** Reads the files of one job, and reports their progress together. */
export class Reader {
  private readonly job: Job;
  private readonly onProgress: FileOptions['onProgress'];
  private readonly running = new Set<Transfer>();

  constructor(job: Job, onProgress?: FileOptions['onProgress']) {
    this.job = job;
    this.onProgress = onProgress;
  }

  async read(source: Source, place: string): Promise<Loaded> {
    const loaded = await this.tryRead(source, place);
    if (loaded) return loaded;
    const sought = showUrl(this.locate(source as string | URL));
    throw this.job.error('file-not-found', `${place} was not found at ${sought}. Check the path or URL.`);
  }

  /** Gives `undefined` if nothing is at that path or URL. */
  async tryRead(source: Source, place: string): Promise<Loaded | undefined> {
    const transfer: Transfer = { loaded: 0 };
    try {
      this.job.signal.throwIfAborted();
      const loaded = await this.load(source, transfer, place);
      if (loaded && transfer.total !== loaded.bytes.length) {
        transfer.total = loaded.bytes.length;
        this.advance(transfer, transfer.total - transfer.loaded, place);
      }
      return loaded;
    } catch (error) {
      // Node's `fetch` says only that it failed, and keeps the reason in `cause`.
      const cause = error instanceof TypeError && error.cause ? `: ${messageOf(error.cause)}` : '';
      throw this.job.explain(error, 'read-failed', `${place} could not be read${cause}`);
    } finally {
      this.running.delete(transfer);
    }
  }

  locate(source: string | URL): URL {
    try {
      return isUrl(source) ? source : this.job.context.platform.locate(source);
    } catch (error) {
      throw this.job.error('invalid-argument', `${quote(source)} is not a valid path or URL.`, error);
    }
  }

  private async load(source: Source, transfer: Transfer, place: string): Promise<Loaded | undefined> {
    if (typeof source !== 'string' && !isUrl(source)) {
      this.checkSize(isBlob(source) ? source.size : source.byteLength, place);
      return { bytes: wholeBytes(isBlob(source) ? await source.arrayBuffer() : source) };
    }
    if (/^data:/i.test(String(source))) return { bytes: decodeDataUri(String(source), place, this.job) };
    const url = this.locate(source);
    const { openFile } = this.job.context.platform;
    if (url.protocol !== 'file:' || !openFile) return this.fetch(url, transfer, place);

    const file = await openFile(url);
    if (!file) return undefined;
    this.checkSize(file.size, place);
    const bytes = new Uint8Array(file.size);
    transfer.total = file.size;
    await file.readInto(bytes, (byteCount) => this.advance(transfer, byteCount, place));
    return { bytes, url };
  }

  private async fetch(url: URL, transfer: Transfer, place: string): Promise<Loaded | undefined> {
    const response = await fetch(url, { signal: this.job.signal });
    if (!response.ok) {
      await response.body?.cancel();
      if (response.status === 404 || response.status === 410) return undefined;
      throw this.job.error('read-failed', `${place} could not be read: ${url} answered HTTP ${response.status}.`);
    }
    const stated = Number(response.headers.get('content-length'));
    this.checkSize(stated, place);
    // The stated length of a compressed response is not that of its content.
    const expected = stated > 0 && !response.headers.has('content-encoding') ? stated : undefined;
    let bytes = new Uint8Array(expected ?? 0);
    const stream = response.body?.getReader();
    for (let piece = await stream?.read(); piece?.value; piece = await stream?.read()) {
      const end = transfer.loaded + piece.value.length;
      this.checkSize(end, place);
      if (end > bytes.length) {
        const grown = new Uint8Array(Math.min(2 * end, limits.fileBytes));
        grown.set(bytes);
        bytes = grown;
      }
      bytes.set(piece.value, transfer.loaded);
      transfer.total = expected !== undefined && end <= expected ? expected : undefined;
      this.advance(transfer, piece.value.length, place);
    }
    return { bytes: wholeBytes(bytes.subarray(0, transfer.loaded)), url: response.url ? new URL(response.url) : url };
  }

  private checkSize(byteCount: number, place: string): void {
    if (byteCount > limits.fileBytes) {
      throw this.job.tooLarge(`the size in bytes of ${place}`, byteCount, limits.fileBytes);
    }
  }

  private advance(transfer: Transfer, byteCount: number, place: string): void {
    this.job.signal.throwIfAborted();
    this.running.add(transfer);
    transfer.loaded += byteCount;
    this.job.bytesRead += byteCount;
    if (!this.onProgress) return;
    let total = this.job.bytesRead;
    for (const running of this.running) total += (running.total ?? Number.NaN) - running.loaded;
    try {
      this.onProgress({ loaded: this.job.bytesRead, ...(!Number.isNaN(total) && { total }) });
    } catch (error) {
      throw this.job.explain(error, 'invalid-argument', `onProgress threw while ${place} was read`);
    }
  }
}

export function decodeDataUri(uri: string, place: string, job: Job): Bytes {
  const comma = uri.indexOf(',');
  if (comma < 0) throw job.invalid(`the data URI of ${place} has no comma`);
  const text = uri
    .slice(comma + 1)
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  try {
    if (/;\s*base64$/i.test(uri.slice(0, comma))) return fromBase64(text);
  } catch {
    throw job.invalid(`the data URI of ${place} is not valid base64`);
  }
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** A local file as its path, which is how people know it. */
export function showUrl(url: URL): string {
  return url.protocol === 'file:' ? quote(percentDecoded(url.pathname)) : url.href;
}

/** A `%` that begins no valid escape stands for itself. */
export function percentDecoded(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}
