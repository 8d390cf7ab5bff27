import { createReadStream, openAsBlob } from 'node:fs';
import { createInterface } from 'node:readline';
import { folderOf, isAbsolute } from '../../habitat/common/paths.js';
import { encodingOf } from '../../replay/decode.js';
import { readTextFile } from '../inputs/local-dataset.js';

const glbMagic = 'glTF';
/** The file's header and that of its first chunk, which is the JSON. */
const glbHeaderSize = 20;
/** Enough to tell the format, and for any PLY's header. */
const headSize = 65_536;

const xmlEscapes: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/**
 * The URIs by which `addFile` may ask for a model's side files. Where a line of text can be read in several ways, all
 * are given.
 * @param locate Finds a side file that names further ones.
 */
export async function sideUris(path: string, locate: (uri: string) => Promise<string | undefined>): Promise<string[]> {
  const file = await openAsBlob(path);
  const head = Buffer.from(await file.slice(0, headSize).arrayBuffer());
  const start = decode(head).trimStart();
  let uris: unknown[] = [];
  if (head.toString('latin1', 0, 4) === glbMagic) {
    uris = await gltfUris(file.slice(glbHeaderSize, glbHeaderSize + head.readUInt32LE(12)));
  } else if (start.startsWith('{')) uris = await gltfUris(file);
  else if (start.startsWith('<')) uris = colladaUris(await readTextFile(path));
  else if (/^ply\s/i.test(start)) uris = valuesOf(start.split('end_header')[0], /comment\s+TextureFile/);
  else if (!/\.stl$/i.test(path)) uris = await objUris(path, encodingOf(head), locate);
  return uris.filter((uri): uri is string => typeof uri === 'string' && uri !== '' && !/^data:/i.test(uri));
}

async function gltfUris(json: Blob): Promise<unknown[]> {
  // Some exporters pad the JSON with zeros, where the specification asks for spaces.
  const { buffers, images } = JSON.parse(decode(Buffer.from(await json.arrayBuffer())).replaceAll('\0', ' '));
  return [buffers, images].flat().map((entry) => entry?.uri);
}

function colladaUris(xml: string): string[] {
  const found = xml.matchAll(/<init_from[^>]*>\s*(?:<ref>)?\s*(?:<!\[CDATA\[)?([^<]*?)\s*(?:\]\]>)?\s*</g);
  return [...found].map(([, uri]) => uri.replace(/&(\w+);/g, (entity, name) => xmlEscapes[name] ?? entity));
}

async function objUris(
  path: string,
  encoding: string,
  locate: (uri: string) => Promise<string | undefined>,
): Promise<string[]> {
  // A scan's OBJ may be larger than a string can be.
  const lines = encoding === 'utf-8' ? createInterface(createReadStream(path)) : [await readTextFile(path)];
  const libraries = new Set<string>();
  for await (const line of lines) {
    const values = /mtllib/i.test(line) ? valuesOf(line, /mtllib/) : [];
    for (const value of values) for (const name of [value, ...value.split(/\s+/)]) libraries.add(name);
  }

  const images: string[] = [];
  for (const library of libraries) {
    const found = await locate(library);
    const text = found === undefined ? '' : await readTextFile(found).catch(() => '');
    for (const value of valuesOf(text, /map_\w+|norm|bump/)) {
      // Options come first, and a name may hold spaces, so it may start at any word.
      const names = [...value.matchAll(/(?<=^|\s)\S/g)].map(({ index }) => value.slice(index).replace(/^"|"$/g, ''));
      const folder = folderOf(library);
      images.push(...names, ...names.filter((name) => folder && !isAbsolute(name)).map((name) => `${folder}/${name}`));
    }
  }
  return [...libraries, ...images];
}

/** The rest of each line that starts with a keyword. */
function valuesOf(text: string, keyword: RegExp): string[] {
  const lines = text.matchAll(new RegExp(`^[\\ufeff \\t]*(?:${keyword.source})[ \\t]+(.*)$`, 'gim'));
  return [...lines].map(([, value]) => value.trim().replace(/^"([^"]*)"$/, '$1'));
}

function decode(bytes: Buffer): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}
