import { messageOf } from '../../api/errors.js';

/** A decoder failed to load or to start, which is no fault of the file that needs it. */
export class DecoderError extends Error {}

export async function loadDecoder<T>(loading: Promise<T>): Promise<T> {
  try {
    return await loading;
  } catch (cause) {
    throw new DecoderError(messageOf(cause), { cause });
  }
}
