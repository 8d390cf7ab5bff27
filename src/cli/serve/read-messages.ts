import { badMessage, decodeMessage, MAGIC, PREFIX_BYTES } from './message.js';

const MAX_JSON_BYTES = 2 ** 24;
const MAX_ARRAY_BYTES = 2 ** 31;

export type Received = { message: unknown } | { error: unknown };

/** Cuts a stream into messages. A stretch of other bytes gives one error, and reading goes on at the next message. */
export async function* readMessages(input: AsyncIterable<Buffer>): AsyncGenerator<Received> {
  const chunks = input[Symbol.asyncIterator]();
  let buffer: Buffer = Buffer.alloc(0);

  /** Joins chunks once they have all come, so a size that lies allocates nothing. False if the input ends first. */
  async function fill(size: number): Promise<boolean> {
    const parts = [buffer];
    let length = buffer.length;
    while (length < size) {
      const { done, value } = await chunks.next();
      if (done) break;
      parts.push(value);
      length += value.length;
    }
    if (parts.length > 1) buffer = Buffer.concat(parts);
    return length >= size;
  }

  let isLost = false;
  while (await fill(PREFIX_BYTES)) {
    const jsonBytes = buffer.readUInt32LE(4);
    const arrayBytes = Number(buffer.readBigUInt64LE(8));
    const fault = prefixFault(buffer, jsonBytes, arrayBytes);
    if (fault) {
      if (!isLost) yield { error: badMessage(fault) };
      isLost = true;
      const next = buffer.indexOf(MAGIC, 1);
      // The last bytes may be the start of a MAGIC whose rest is yet to come.
      buffer = buffer.subarray(next < 0 ? 1 - MAGIC.length : next);
      continue;
    }
    isLost = false;
    const jsonEnd = PREFIX_BYTES + jsonBytes;
    const end = jsonEnd + arrayBytes;
    if (!(await fill(end))) break;
    yield decode(buffer.subarray(PREFIX_BYTES, jsonEnd), buffer.subarray(jsonEnd, end));
    buffer = buffer.subarray(end);
  }
  if (buffer.length > 0 && !isLost) yield { error: badMessage('the input ended in the middle of it') };
}

function prefixFault(buffer: Buffer, jsonBytes: number, arrayBytes: number): string | undefined {
  if (!MAGIC.equals(buffer.subarray(0, MAGIC.length))) return `it does not start with "${MAGIC}"`;
  if (jsonBytes > MAX_JSON_BYTES) return `its JSON has ${jsonBytes} bytes, and the limit is ${MAX_JSON_BYTES}`;
  if (arrayBytes > MAX_ARRAY_BYTES) return `its arrays have ${arrayBytes} bytes, and the limit is ${MAX_ARRAY_BYTES}`;
  return undefined;
}

function decode(json: Buffer, payload: Buffer): Received {
  try {
    return { message: decodeMessage(json, payload) };
  } catch (error) {
    return { error };
  }
}
