import type { FileContent } from '../api/types.js';

export type Gltf = Record<string, unknown>;

/** A GLB's own header, and that of its JSON chunk. */
const HEADER_BYTES = 20;
const [FILE_LENGTH, JSON_LENGTH] = [8, 12];

/** A glTF's JSON, and the way to make the same file with other JSON. */
interface OpenGltf {
  json: Gltf;
  withJson(json: Gltf): Uint8Array;
}

/** Gives `undefined` for anything but a glTF 2.0 or GLB with scenes or nodes. The renderer reads or refuses the rest. */
export function openGltf(file: FileContent): OpenGltf | undefined {
  const { bytes } = file;
  const isGlb = bytes.length > HEADER_BYTES && String.fromCharCode(...bytes.subarray(0, 4)) === 'glTF';
  const jsonEnd = isGlb ? HEADER_BYTES + viewOf(bytes).getUint32(JSON_LENGTH, true) : 0;
  const json = parseJson(isGlb ? new TextDecoder().decode(bytes.subarray(HEADER_BYTES, jsonEnd)) : file.text());
  if (!Array.isArray(json?.nodes)) return undefined;
  if (!isGlb) return { json, withJson: (changed) => new TextEncoder().encode(JSON.stringify(changed)) };

  const withJson = (changed: Gltf): Uint8Array => {
    const text = new TextEncoder().encode(JSON.stringify(changed));
    const paddedEnd = HEADER_BYTES + Math.ceil(text.length / 4) * 4;
    const glb = new Uint8Array(paddedEnd + bytes.length - jsonEnd).fill(0x20, HEADER_BYTES, paddedEnd);
    glb.set(bytes.subarray(0, HEADER_BYTES));
    glb.set(text, HEADER_BYTES);
    glb.set(bytes.subarray(jsonEnd), paddedEnd);
    // The stated length moves by as much as the real one, so that a file that was cut short is still seen to be.
    viewOf(glb).setUint32(FILE_LENGTH, viewOf(bytes).getUint32(FILE_LENGTH, true) + paddedEnd - jsonEnd, true);
    viewOf(glb).setUint32(JSON_LENGTH, paddedEnd - HEADER_BYTES, true);
    return glb;
  };
  return jsonEnd <= bytes.length ? { json, withJson } : undefined;
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function parseJson(text: string): Gltf | undefined {
  try {
    // Some exporters pad a GLB's JSON with zeros, where spaces belong.
    return JSON.parse(text.slice(0, text.lastIndexOf('}') + 1));
  } catch {
    return undefined;
  }
}
