import { GLBLoader } from '@loaders.gl/gltf';
import * as v from 'valibot';
import { messageOf } from '../../api/errors.js';
import { type Job, quote } from '../job.js';
import { limits } from '../limits.js';
import type { Bytes } from '../platform.js';
import { toUtf8, viewOf } from '../text.js';
import { checkRequiredExtensions } from './required-extensions.js';
import { documentSchema, type Gltf } from './schema.js';

type Collection = Exclude<keyof Gltf, 'scene' | 'extensionsRequired'>;

/** A glTF's JSON, checked for shape. A reference is checked when it is followed. */
export class Document {
  readonly json: Gltf;
  /** A GLB's binary chunk. */
  readonly binary: Bytes | undefined;
  readonly job: Job;

  constructor(bytes: Bytes, format: 'glb' | 'gltf', job: Job) {
    const { json, binary } = format === 'glb' ? unpackGlb(bytes, job) : { json: parseJson(bytes, job) };
    this.job = job;
    this.binary = binary;
    checkVersion(json, job);
    // First, since an extension that we lack may explain why the rest looks wrong.
    checkRequiredExtensions(json as Record<string, unknown>, job);
    this.json = this.check(documentSchema, json, '');
    // A file that is only a list of meshes shows them all.
    const { scenes, nodes, meshes } = this.json;
    if (scenes.length === 0 && nodes.every(({ mesh }) => mesh === undefined)) {
      for (const mesh of meshes.keys()) nodes.push({ mesh, children: [], extensions: {} });
    }
  }

  get<K extends Collection>(collection: K, index: number, referrer: string): Gltf[K][number] {
    const items = this.json[collection];
    if (index < items.length) return items[index];
    throw this.job.invalid(`${referrer} refers to ${collection}[${index}], but the file has ${items.length}`);
  }

  check<T extends v.GenericSchema>(schema: T, value: unknown, place: string): v.InferOutput<T> {
    const result = v.safeParse(schema, value, { abortEarly: true });
    if (result.success) return result.output;
    const [{ path = [], input, message }] = result.issues;
    const steps = path.map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
    const where = `${place}${steps.join('')}`.replace(/^\./, '');
    throw this.job.invalid(input === undefined ? `${where} is missing` : `${where}: ${message.slice(0, 200)}`);
  }
}

function unpackGlb(bytes: Bytes, job: Job): { json: unknown; binary?: Bytes } {
  if (bytes.length < 20) throw job.invalid(`the GLB is truncated: it has only ${bytes.length} bytes`);
  const view = viewOf(bytes);
  const [version, length, jsonLength] = [4, 8, 12].map((offset) => view.getUint32(offset, true));
  if (version !== 2) throw unsupportedVersion(`${version}.0`, job);
  if (length > bytes.length || 20 + jsonLength > bytes.length) {
    const needed = Math.max(length, 20 + jsonLength);
    throw job.invalid(`the GLB is truncated: its header states ${needed} bytes, but it has ${bytes.length}`);
  }
  checkJsonSize(jsonLength, job);
  try {
    const { json, binChunks } = GLBLoader.parseSync(withSpacePadding(bytes, 20 + jsonLength).buffer, {});
    const [chunk] = binChunks;
    return { json, binary: chunk && bytes.subarray(chunk.byteOffset, chunk.byteOffset + chunk.byteLength) };
  } catch (error) {
    throw job.invalid(`the GLB's JSON chunk cannot be read (${messageOf(error)})`);
  }
}

/** Some writers pad the JSON chunk with zeros, which are not JSON. */
function withSpacePadding(bytes: Bytes, jsonEnd: number): Bytes {
  if (bytes[jsonEnd - 1] !== 0) return bytes;
  const copy = bytes.slice();
  for (let i = jsonEnd - 1; i >= 20 && copy[i] === 0; i--) copy[i] = 0x20;
  return copy;
}

function parseJson(bytes: Bytes, job: Job): unknown {
  checkJsonSize(bytes.length, job);
  const utf8 = toUtf8(bytes);
  let text: string;
  try {
    text = new TextDecoder('utf-8', { fatal: true }).decode(utf8);
  } catch {
    job.warn('text-encoding', 'the JSON is not UTF-8, so its names are read as Windows-1252. Save it as UTF-8.');
    text = new TextDecoder('windows-1252').decode(utf8);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw job.invalid(`the JSON is malformed or truncated (${messageOf(error)})`);
  }
}

function checkJsonSize(byteCount: number, job: Job): void {
  if (byteCount > limits.textBytes) throw job.tooLarge('the size in bytes of its JSON', byteCount, limits.textBytes);
}

function checkVersion(json: unknown, job: Job): void {
  const { asset, meshes } = (json ?? {}) as { asset?: { version?: unknown }; meshes?: unknown };
  // glTF 1.0 keeps its objects in dictionaries, and need not state its version.
  const stated = asset?.version ?? (meshes && !Array.isArray(meshes) ? '1.0' : undefined);
  if (typeof stated !== 'string' && typeof stated !== 'number') {
    throw job.error('unknown-format', 'it is JSON, but has no asset.version, and so is not glTF. Check the path.');
  }
  if (!/^2(\.|$)/.test(String(stated))) throw unsupportedVersion(String(stated), job);
}

function unsupportedVersion(version: string, job: Job): Error {
  const shown = /^[\d.]{1,16}$/.test(version) ? version : quote(version);
  return job.error('unsupported-format', `it is glTF ${shown}, and only glTF 2 is read. Convert it to version 2.0.`);
}
