import { ManyviewError, messageOf } from '../api/errors.js';

/** Just under the longest string that V8 can hold, and so parse. */
const MAX_MEBIBYTES = 500;
/** A cut gzip file states a size at random. Reading this far tells most of those from a file that is too large. */
const DOUBTED_BYTES = 16 * 2 ** 20;

/** The text in a recording's bytes: gzipped or not, UTF-8 or UTF-16, with or without a byte-order mark. */
export async function decodeText(data: ArrayBufferLike | ArrayBufferView): Promise<string> {
  let bytes = ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) bytes = await gunzip(bytes);
  checkSize(bytes.length);
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new ManyviewError(
      'invalid-replay',
      `The recording is not ${encoding.toUpperCase()} text. Give gfx-replay JSON, saved as UTF-8, gzipped or not.`,
      { cause },
    );
  }
}

/** JSON starts with an ASCII character, so without a mark the place of the zero byte tells the order. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  return 'utf-8';
}

function checkSize(size: number): void {
  if (size <= MAX_MEBIBYTES * 2 ** 20) return;
  throw new ManyviewError(
    'limit-exceeded',
    `The recording holds more than the limit of ${MAX_MEBIBYTES} MiB of text, or was cut short. ` +
      'Split it and append the parts, or copy it again.',
  );
}

async function gunzip(bytes: Uint8Array): Promise<Uint8Array> {
  const reader = new Blob([new Uint8Array(bytes)]).stream().pipeThrough(new DecompressionStream('gzip')).getReader();
  const statedSize = bytes.subarray(-4).reduceRight((sum, byte) => sum * 256 + byte, 0);
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      size += next.value.length;
      checkSize(size > DOUBTED_BYTES ? Math.max(size, statedSize) : size);
      chunks.push(next.value);
    }
  } catch (cause) {
    if (cause instanceof ManyviewError) {
      await reader.cancel();
      throw cause;
    }
    throw new ManyviewError(
      'invalid-replay',
      `The recording's gzip data is cut short or damaged (${messageOf(cause)}). Copy the file again.`,
      { cause },
    );
  }
  const whole = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}
