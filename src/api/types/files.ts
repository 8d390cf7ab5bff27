import type { FileOptions, MeshData, Pixels } from './assets.js';
import type { Mat4, Source, Vec3, Vec4 } from './basics.js';

export type ReadOptions = Pick<FileOptions, 'resolve' | 'signal'>;

/** A file that has been read, and the way to the files that it names. */
export interface FileContent {
  /** What messages call it. */
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Where it came from, after redirects. A file that was given as bytes has none. */
  readonly url?: URL;
  /** Decodes UTF-8 or UTF-16 without its byte-order mark, and anything else as Windows-1252. */
  text(): string;
  /** Reads a file that this one names, under the rules for a model's side files. */
  readSideFile(uri: string, options?: SideFileOptions): Promise<FileContent>;
  /** The sorted names in a folder beside it, those of folders ending in `/`. `undefined` where none can be listed. */
  listFolder(uri: string): Promise<string[] | undefined>;
}

export interface SideFileOptions {
  /** What names the file, for messages. */
  owner?: string;
  /** A path or URL to seek it in, in place of this file's own folder and of `resolve`. */
  folder?: string | URL;
}

/** A model or a mesh, as one part of a template. */
export interface TemplatePart {
  source: Source | FileContent | MeshData;
  /** To the template's space. Default: identity. */
  transform?: Mat4;
  /** For the surfaces to which `source` gives neither a material nor vertex colours. */
  material?: PartMaterial;
}

export interface PartMaterial {
  /** Linear RGBA. An alpha under 1 blends, and 0 leaves the surfaces out. Default: white. */
  color?: Vec4;
  /** Multiplies `color`, and repeats. */
  texture?: Source | FileContent | Pixels;
  /** Default: 0. */
  metallic?: number;
  /** Default: 1. */
  roughness?: number;
  /** Linear RGB. Default: black. */
  emissive?: Vec3;
}

/** `name` is what messages call the whole. */
export type TemplateOptions = Omit<FileOptions, 'whole' | 'onProgress'>;
