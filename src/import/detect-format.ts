import type { Job } from './job.js';
import type { Bytes } from './platform.js';
import { refuseStandIn } from './source/stand-in.js';
import { ascii, headOf, startsWith, viewOf } from './text.js';

export type ModelFormat = 'gltf' | 'binary-stl' | 'text-stl' | 'ply' | 'obj' | 'collada';

/** Enough to get past the licence with which an OBJ may begin. */
const HEAD_BYTES = 65536;

const foreignFormats: [signature: RegExp, name: string][] = [
  [/^(Kaydara FBX|; FBX)/, 'an FBX file'],
  [/^BLENDER/, 'a Blender file'],
  [/^(PXR-USDC|#usda)/, 'a USD file'],
  [/^ISO-10303/, 'a STEP file'],
  [/^(b3dm|i3dm|pnts|cmpt)/, 'a 3D Tiles tile'],
  [/^DRACO/, 'a bare Draco stream'],
];

/** Tells the format of a model that is no GLB by its content. */
export function detectFormat(bytes: Bytes, job: Job): ModelFormat {
  const magic = ascii(bytes, 0, 4);
  // Before any text format, since the header of a binary STL is free text, and often begins with "solid".
  const stlLength = bytes.length >= 84 ? 84 + 50 * viewOf(bytes).getUint32(80, true) : Number.NaN;
  if (stlLength === bytes.length) return 'binary-stl';

  refuseStandIn(bytes, 'the file', job);
  const head = headOf(bytes, HEAD_BYTES);
  const binary = head.slice(0, -1).replace(/\0+$/, '').includes('\0');
  if (/^ply\s/i.test(head)) return 'ply';
  if (head.startsWith('{')) return 'gltf';
  if (head.startsWith('<') && /<(\w+:)?COLLADA[\s>]/.test(head)) return 'collada';
  if (/^solid/i.test(head) && !binary) return 'text-stl';

  const foreign = foreignFormats.find(([signature]) => signature.test(head.slice(0, 1024)));
  if (foreign) throw job.error('unsupported-format', `it is ${foreign[1]}. Convert it to glTF.`);
  if (magic === 'PK\x03\x04' || startsWith(bytes, 0x1f, 0x8b)) {
    throw job.error('unsupported-format', 'it is a zip or gzip archive. Unpack it first.');
  }
  if (!binary && /^[ \t]*(v[ \t]+[-+.\dni]|mtllib[ \t])/im.test(head)) return 'obj';
  if (binary && resemblesStl(bytes, stlLength, head)) return 'binary-stl';
  throw job.error(
    'unknown-format',
    'its content is not glTF, GLB, STL, PLY, OBJ or COLLADA. Convert it to one of these.',
  );
}

/** A binary STL has no signature. This finds one with a few bytes appended, with no count, or cut short. */
function resemblesStl(bytes: Bytes, stlLength: number, head: string): boolean {
  if (stlLength === 84) return (bytes.length - 84) % 50 === 0;
  if (stlLength < bytes.length) return bytes.length - stlLength < 1024;
  // Up to 16 million triangles, the count's last byte is zero.
  return stlLength > bytes.length && bytes[83] === 0 && /^(solid|.{0,77}stl)/i.test(head);
}
