import { ManyviewError, quote } from '../../api/errors.js';
import type { Source } from '../../api/types.js';
import type { Bytes } from '../platform.js';

// Types are told by tag, since `instanceof` fails for values of another realm: a frame, or a test runner's sandbox.
const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export const isUrl = (value: unknown): value is URL => tagOf(value) === 'URL';
export const isBlob = (value: unknown): value is Blob => /^(Blob|File)$/.test(tagOf(value));

export function isSource(value: unknown): value is Source {
  if (typeof value === 'string') return value !== '';
  return isUrl(value) || isBlob(value) || ArrayBuffer.isView(value) || tagOf(value).endsWith('ArrayBuffer');
}

export function checkSource(source: unknown): void {
  if (isSource(source)) return;
  throw new ManyviewError('invalid-argument', `source must be a path, a URL, a Blob or bytes, not ${quote(source)}.`);
}

/** The path or URL as given, or the name of a `File`. */
export function nameOf(source: Source): string | undefined {
  if (typeof source === 'string' || isUrl(source)) return String(source);
  return (isBlob(source) && (source as File).name) || undefined;
}

/** What messages call a source. */
export function labelOf(source: Source, fallback: string): string {
  const name = nameOf(source);
  return name === undefined || /^data:/i.test(name) ? fallback : name;
}

/** Bytes that span their whole buffer, so that they are aligned and no reader strays past them. Only a part is copied. */
export function wholeBytes(source: ArrayBufferLike | ArrayBufferView): Bytes {
  if (source.byteLength === 0) return new Uint8Array();
  const bytes = ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : new Uint8Array(source);
  const whole = bytes.length === bytes.buffer.byteLength && tagOf(bytes.buffer) === 'ArrayBuffer';
  return whole ? (bytes as Bytes) : bytes.slice();
}
