import { openAsBlob } from 'node:fs';
import { encodingOf } from '../../replay/decode.js';

const glbMagic = 'glTF';
/** The file's header and that of its first chunk, which is the JSON. */
const glbHeaderSize = 20;

/** The URIs of a glTF or GLB file's buffers and images. The other formats have no side files. */
export async function sideUris(path: string): Promise<string[]> {
  const file = await openAsBlob(path);
  const head = Buffer.from(await file.slice(0, 1024).arrayBuffer());
  const isGlb = head.toString('latin1', 0, 4) === glbMagic;
  if (!isGlb && !decode(head).trimStart().startsWith('{')) return [];

  const json = isGlb ? file.slice(glbHeaderSize, glbHeaderSize + head.readUInt32LE(12)) : file;
  // Some exporters pad the JSON with zeros, where the specification asks for spaces.
  const { buffers, images } = JSON.parse(decode(Buffer.from(await json.arrayBuffer())).replaceAll('\0', ' '));
  const uris: unknown[] = [buffers, images].flat().map((entry) => entry?.uri);
  return uris.filter((uri): uri is string => typeof uri === 'string' && uri !== '' && !/^data:/i.test(uri));
}

function decode(bytes: Buffer): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}
