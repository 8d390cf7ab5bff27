import { type ErrorCode, ManyviewError, messageOf } from '../api/errors.js';
import type { ImportContext } from './context.js';
import { DecoderError } from './decoders/load-decoder.js';
import { limits } from './limits.js';

/** How long import may hold the thread before it lets events, such as an abort, through. */
const SLICE_MS = 25;

/** One import in flight: its name in messages, what it has spent of the limits, and what to undo if it fails. */
export class Job {
  readonly label: string;
  readonly context: ImportContext;
  bytesRead = 0;
  private readonly stop = new AbortController();
  private readonly bitmaps: ImageBitmap[] = [];
  private geometryBytes = 0;
  private parts = 0;
  private indices = 0;
  private pixels = 0;
  private sliceStart = performance.now();

  constructor(label: string, context: ImportContext) {
    this.label = label;
    this.context = context;
  }

  /** Fires when the user aborts or any part of the job fails, so that the other parts stop too. */
  get signal(): AbortSignal {
    return this.stop.signal;
  }

  /** Rejects with the reason of `signal` as soon as that fires, and otherwise only with a `ManyviewError`. */
  async run<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    signal?.throwIfAborted();
    let onAbort = (): void => {};
    try {
      return await new Promise<T>((resolve, reject) => {
        onAbort = () => reject(signal?.reason);
        signal?.addEventListener('abort', onAbort);
        work().then(resolve, (error) => reject(this.explain(error, 'invalid-file', 'it cannot be decoded')));
      });
    } catch (error) {
      this.stop.abort(error);
      for (const bitmap of this.bitmaps) bitmap.close();
      throw error;
    } finally {
      signal?.removeEventListener('abort', onAbort);
    }
  }

  /** Call between pieces of synchronous work. */
  async breathe(): Promise<void> {
    if (performance.now() - this.sliceStart > SLICE_MS) {
      // Unlike a timer, a message is not throttled in a hidden tab.
      const { port1, port2 } = new MessageChannel();
      await new Promise((resolve) => {
        port1.onmessage = resolve;
        port2.postMessage(0);
      });
      port1.close();
      this.sliceStart = performance.now();
    }
    this.signal.throwIfAborted();
  }

  error(code: ErrorCode, text: string, cause?: unknown): ManyviewError {
    return new ManyviewError(code, `${this.label}: ${text}`, cause === undefined ? undefined : { cause });
  }

  invalid(text: string): ManyviewError {
    return this.error('invalid-file', `${text}. Export or download the file again.`);
  }

  tooLarge(what: string, amount: number, limit: number): ManyviewError {
    const [actual, most] = [amount, limit].map((value) => value.toLocaleString('en-US'));
    return this.error('limit-exceeded', `${what} is ${actual}, and the limit is ${most}. Reduce or split it.`);
  }

  /** Gives what a library or the engine threw a code and a place. */
  explain(error: unknown, code: ErrorCode, text: string): ManyviewError {
    if (error instanceof ManyviewError) return error;
    if (error instanceof RangeError && /allocation failed/i.test(error.message)) {
      return this.error('out-of-memory', 'there is not enough memory to load it. Reduce or split it.', error);
    }
    const blocked = [DecoderError, EvalError, WebAssembly.CompileError].some((type) => error instanceof type);
    if (
      blocked ||
      /dynamically imported module|module script failed|Loading chunk|Cannot find (module|package)/.test(
        messageOf(error),
      )
    ) {
      const remedy = 'Check that its chunk is served, and that the Content Security Policy allows it';
      return this.error('read-failed', `a decoder could not be loaded (${messageOf(error).trim()}). ${remedy}.`, error);
    }
    return this.error(code, `${text} (${messageOf(error).trim()}).`, error);
  }

  warn(code: string, text: string): void {
    if (!this.signal.aborted) this.context.warn({ code, message: `${this.label}: ${text}` });
  }

  /** Turns a failure with one of `codes` into a warning, and gives `undefined` for it. */
  async excuse<T>(work: Promise<T>, codes: ErrorCode[], warningCode: string): Promise<T | undefined> {
    try {
      return await work;
    } catch (error) {
      if (!(error instanceof ManyviewError && codes.includes(error.code)) || this.signal.aborted) throw error;
      this.context.warn({ code: warningCode, message: `${error.message} The model is drawn without it.` });
      return undefined;
    }
  }

  /** Call before allocating geometry whose size the file states. */
  spendBytes(byteCount: number, place: string): void {
    const limit = limits.geometryBytes + limits.expansion * this.bytesRead;
    this.geometryBytes += byteCount;
    if (this.geometryBytes > limit) {
      throw this.tooLarge(`with ${place}, the decoded geometry's size in bytes`, this.geometryBytes, limit);
    }
  }

  /** Call before placing primitives, with each instance counted. */
  spendParts(partCount: number, indexCount: number): void {
    this.parts += partCount;
    this.indices += indexCount;
    if (this.parts > limits.parts) throw this.tooLarge('the count of placed primitives', this.parts, limits.parts);
    if (this.indices > limits.placedIndices) {
      throw this.tooLarge('the count of placed indices', this.indices, limits.placedIndices);
    }
  }

  /** Call before decoding an image. */
  spendPixels(width: number, height: number, layers: number, place: string): void {
    const side = Math.max(width, height);
    if (side > limits.imageSide) throw this.tooLarge(`the longer side of ${place}`, side, limits.imageSide);
    if (width * height > limits.imagePixels) {
      throw this.tooLarge(`the pixel count of ${place} (${width}x${height})`, width * height, limits.imagePixels);
    }
    this.pixels += width * height * layers;
    if (this.pixels > limits.modelPixels) {
      throw this.tooLarge(`with ${place}, the pixel count of all images`, this.pixels, limits.modelPixels);
    }
  }

  /** Closes the bitmaps that were decoded only to be made into something else. */
  closeAllBut(kept: ReadonlySet<unknown>): void {
    for (const bitmap of this.bitmaps) if (!kept.has(bitmap)) bitmap.close();
  }

  /** Closes `bitmap` if the job fails, or has failed. */
  closeOnFailure(bitmap: ImageBitmap): void {
    if (this.signal.aborted) bitmap.close();
    else this.bitmaps.push(bitmap);
  }
}
