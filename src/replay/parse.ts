import { ManyviewError } from '../api/errors.js';
import { diagnoseJson } from '../habitat/common/json.js';
import { decodeText } from './decode.js';
import type { Keyframe } from './keyframe.js';
import { checkKeyframe } from './schema.js';

/**
 * Reads and checks a gfx-replay file or message: `{"keyframes": [...]}`, `{"keyframe": {...}}` or a bare keyframe.
 * Bytes may be gzipped, and UTF-8 or UTF-16, up to 500 MiB once decompressed.
 */
export async function parseReplay(data: string | ArrayBufferLike | ArrayBufferView): Promise<Keyframe[]> {
  if (typeof data !== 'string' && typeof data?.byteLength !== 'number') {
    throw new ManyviewError(
      'invalid-argument',
      `parseReplay takes a recording's text or bytes, not ${Object.prototype.toString.call(data)}. Read it first.`,
    );
  }
  const text = typeof data === 'string' ? data : await decodeText(data);
  return unwrap(parseJson(text.trim())).map((keyframe, index) => {
    checkKeyframe(keyframe, index);
    return keyframe;
  });
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new ManyviewError('invalid-replay', `The recording ${diagnoseJson(text, cause)}`, { cause });
  }
}

function unwrap(json: unknown): unknown[] {
  if (Array.isArray(json)) return json;
  if (typeof json !== 'object' || json === null) throw notRecording(`a JSON ${json === null ? json : typeof json}`);
  if ('keyframes' in json) {
    if (!Array.isArray(json.keyframes)) throw notRecording('JSON whose "keyframes" is not an array');
    return json.keyframes;
  }
  if ('keyframe' in json) return [json.keyframe];
  if ('asset' in json) throw notRecording('a glTF model');
  return [json];
}

function notRecording(what: string): ManyviewError {
  return new ManyviewError('invalid-replay', `This is ${what}, not a recording. Give {"keyframes": [...]}.`);
}
