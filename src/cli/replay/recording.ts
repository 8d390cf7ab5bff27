import { existsSync } from 'node:fs';
import { open, readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { constants, gunzipSync } from 'node:zlib';
import { ManyviewError, messageOf } from '../../api/errors.js';
import { type Keyframe, parseReplay, replayAssets } from '../../replay/index.js';
import { withFlags } from '../shared/terminal.js';

const HEAD_BYTES = 16_384;
const REPLAY_MEMBER =
  /"(keyframes?|loads|creations|deletions|stateUpdates|rigUpdates|lightsChanged|userTransforms)"\s*:/;
const GLTF_MEMBER = /"(asset|accessors|bufferViews|meshes|nodes|scenes)"\s*:/;

/** Tells by the first few kilobytes, so a damaged recording still counts as one. */
export async function isRecording(path: string): Promise<boolean> {
  const head = await readHead(path).catch(() => Buffer.alloc(0));
  // Dropping what is not printable ASCII does away with byte-order marks and UTF-16 alike.
  const text = head.toString('latin1').replace(/[^!-~]/g, '');
  return /^[{[]/.test(text) && REPLAY_MEMBER.test(text) && !GLTF_MEMBER.test(text);
}

async function readHead(path: string): Promise<Buffer> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0).finally(() => file.close());
  const head = buffer.subarray(0, bytesRead);
  if (head[0] !== 0x1f || head[1] !== 0x8b) return head;
  return gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, HEAD_BYTES);
}

export async function readRecording(path: string): Promise<Keyframe[]> {
  const bytes = await readFile(path).catch((cause: NodeJS.ErrnoException) => {
    throw cause.code === 'ENOENT'
      ? new ManyviewError('file-not-found', 'There is no such file. Check the path.', { cause })
      : new ManyviewError('read-failed', `The file cannot be read (${messageOf(cause)}).`, { cause });
  });
  const keyframes = await parseReplay(bytes);
  // Any JSON object passes for a bare keyframe whose members are unknown.
  if (keyframes.length === 1 && !keyframes[0].creations && !(await isRecording(path))) {
    throw new ManyviewError('invalid-replay', 'This JSON has no keyframes. Give a gfx-replay recording.');
  }
  return keyframes;
}

/** Says which recording an error is about, and speaks of the command's flags in place of the player's options. */
export function aboutRecording(path: string, error: unknown): unknown {
  if (!(error instanceof ManyviewError)) return error;
  return new ManyviewError(error.code, `${path}: ${messageOf(withFlags(error))}`, { cause: error });
}

export function missingAssets(keyframes: Keyframe[], assetRoot: string): string[] {
  return replayAssets(keyframes, assetRoot)
    .filter(({ locations }) => !locations.some((location) => existsSync(location)))
    .map(({ filepath }) => filepath);
}

/** Where none is given: the working folder, unless more of the files lie beside the recording. */
export function defaultAssetRoot(path: string, keyframes: Keyframe[]): string {
  const [here, beside] = [resolve(), resolve(dirname(path))];
  return missingAssets(keyframes, beside).length < missingAssets(keyframes, here).length ? beside : here;
}
