import { GLBLoader } from '@loaders.gl/gltf';
import { messageOf, quote } from '../../api/errors.js';
import type { Job } from '../job.js';
import { limits } from '../limits.js';
import type { Bytes } from '../platform.js';
import { decodeText, toUtf8, viewOf } from '../text.js';

/** A glTF's JSON, not yet checked, and the buffers that came with it, by index. */
export interface Container {
  json: unknown;
  buffers: (Bytes | undefined)[];
}

const JSON_START = 20;
const BINARY_CHUNK = 0x004e4942;

export function unpackGlb(bytes: Bytes, job: Job): Container {
  if (bytes.length < JSON_START) throw job.invalid(`the GLB is truncated: it has only ${bytes.length} bytes`);
  const view = viewOf(bytes);
  const [version, length, jsonLength] = [4, 8, 12].map((offset) => view.getUint32(offset, true));
  if (version !== 2) throw unsupportedVersion(`${version}.0`, job);
  const needed = Math.max(length, JSON_START + jsonLength);
  if (needed > bytes.length) {
    throw job.invalid(`the GLB is truncated: its header states ${needed} bytes, but it has ${bytes.length}`);
  }
  checkJsonSize(jsonLength, job);
  try {
    const padded = withSpacePadding(bytes, length, JSON_START + jsonLength);
    const { json, binChunks } = GLBLoader.parseSync(padded.buffer, {});
    const [chunk] = binChunks;
    return { json, buffers: [chunk && padded.subarray(chunk.byteOffset, chunk.byteOffset + chunk.byteLength)] };
  } catch (error) {
    throw job.invalid(`the GLB's JSON chunk cannot be read (${messageOf(error)})`);
  }
}

/** Some writers pad the JSON chunk with zeros, which are not JSON, and others not at all. */
function withSpacePadding(bytes: Bytes, length: number, jsonEnd: number): Bytes {
  const binaryFollows = jsonEnd + 8 <= length && viewOf(bytes).getUint32(jsonEnd + 4, true) === BINARY_CHUNK;
  const lacking = binaryFollows ? -jsonEnd & 3 : 0;
  if (lacking === 0 && bytes[jsonEnd - 1] !== 0) return bytes;
  const copy = new Uint8Array(bytes.length + lacking);
  copy.set(bytes.subarray(0, jsonEnd));
  copy.set(bytes.subarray(jsonEnd), jsonEnd + lacking);
  for (let i = jsonEnd + lacking - 1; i >= JSON_START && copy[i] === 0; i--) copy[i] = 0x20;
  viewOf(copy).setUint32(8, length + lacking, true);
  return copy;
}

export function parseJson(bytes: Bytes, job: Job): Container {
  checkJsonSize(bytes.length, job);
  const text = decodeText(toUtf8(bytes), () => {
    job.warn('text-encoding', 'the JSON is not UTF-8, so its names are read as Windows-1252. Save it as UTF-8.');
    return 'windows-1252';
  });
  try {
    return { json: JSON.parse(text), buffers: [] };
  } catch (error) {
    throw job.invalid(`the JSON is malformed or truncated (${messageOf(error)})`);
  }
}

function checkJsonSize(byteCount: number, job: Job): void {
  if (byteCount > limits.textBytes) throw job.tooLarge('the size in bytes of its JSON', byteCount, limits.textBytes);
}

export function checkVersion(json: unknown, job: Job): void {
  const { asset, meshes } = (json ?? {}) as { asset?: { version?: unknown; minVersion?: unknown }; meshes?: unknown };
  // glTF 1.0 keeps its objects in dictionaries, and need not state its version.
  const stated = asset?.version ?? (meshes && !Array.isArray(meshes) ? '1.0' : undefined);
  if (typeof stated !== 'string' && typeof stated !== 'number') {
    throw job.error('unknown-format', 'it is JSON, but has no asset.version, and so is not glTF. Check the path.');
  }
  if (!/^2(\.|$)/.test(String(stated))) throw unsupportedVersion(String(stated), job);
  const least = asset?.minVersion;
  if (typeof least !== 'object' && Number.parseFloat(String(least)) > 2) {
    throw job.error(
      'unsupported-format',
      `its minVersion is ${quote(least)}, and only glTF 2.0 is read. Export it as that.`,
    );
  }
}

function unsupportedVersion(version: string, job: Job): Error {
  const shown = /^[\d.]{1,16}$/.test(version) ? version : quote(version);
  return job.error('unsupported-format', `it is glTF ${shown}, and only glTF 2 is read. Convert it to version 2.0.`);
}
