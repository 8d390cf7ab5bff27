import type { Bytes } from './platform.js';

/** One character a byte, for signatures and headers. */
export function ascii(bytes: Uint8Array, start: number, end: number): string {
  return String.fromCharCode(...bytes.subarray(start, end));
}

/** Signatures are numbers, since a page that states no charset misreads a string with bytes above 127. */
export function startsWith(bytes: Uint8Array, ...signature: number[]): boolean {
  return signature.every((byte, i) => bytes[i] === byte);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Drops a byte-order mark, and turns UTF-16 into UTF-8. Other bytes come back as they are. */
export function toUtf8(bytes: Bytes): Bytes {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return toUtf8(bytes.subarray(3));
  // Without a mark, UTF-16 shows in the zero halves of the ASCII with which all our formats begin.
  const little = (a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0);
  const big = (a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0);
  if (!little && !big) return bytes;
  return new TextEncoder().encode(new TextDecoder(little ? 'utf-16le' : 'utf-16be').decode(bytes));
}

/** UTF-8 or, where the bytes are not that, the encoding that `fallback` names. */
export function decodeText(bytes: Uint8Array, fallback = (): string => 'windows-1252'): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder(fallback()).decode(bytes);
  }
}

/** The start of a file as text, whatever its encoding. */
export function headOf(bytes: Bytes, byteCount: number): string {
  return new TextDecoder().decode(toUtf8(bytes.subarray(0, byteCount))).trimStart();
}

/** Throws if `text` is not base64. */
export function fromBase64(text: string): Bytes {
  const native = (Uint8Array as { fromBase64?(text: string): Bytes }).fromBase64;
  if (native) return native(text);
  // Node 20's `atob` is a hundred times as slow as its `Buffer`, which for its part skips bad characters.
  if (globalThis.Buffer && !/[^\w+/=\s-]/.test(text)) return new Uint8Array(globalThis.Buffer.from(text, 'base64'));
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
