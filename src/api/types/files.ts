import type { FileOptions, MeshData, Pixels } from './assets.js';
import type { Mat4, Source, Vec3, Vec4 } from './basics.js';

export type ReadOptions = Pick<FileOptions, 'resolve' | 'signal'>;

/** A file that has been read, and the way to the files that it names. */
export interface FileContent {
  /** The file's name in messages. */
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Where the file came from, after redirects. A file that was given as bytes has none. */
  readonly url?: URL;
  /** Decodes UTF-8 or UTF-16 without its byte-order mark, and anything else as Windows-1252. */
  text(): string;
  /** Reads a file that this one names, under the rules for a model's side files. */
  readSideFile(uri: string, options?: SideFileOptions): Promise<FileContent>;
  /** The sorted names in a folder that `uri` reaches from this file. Folders end in `/`. `undefined` where none can be listed. */
  listFolder(uri: string): Promise<string[] | undefined>;
}

export interface SideFileOptions {
  /** What names the file, for messages. */
  owner?: string;
  /** A path or URL to seek the side file in, in place of this file's own folder and of `resolve`. */
  folder?: string | URL;
}

/** A model or a mesh, as one part of a template. */
export interface TemplatePart {
  source: Source | FileContent | MeshData;
  /** The matrix from the part's space to the template's. Default: identity. */
  transform?: Mat4;
  /** The material of the surfaces to which `source` gives neither a material nor vertex colours. */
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

/** The options of `addTemplates`. `name` stands for all of its templates in messages. */
export type TemplateOptions = Omit<FileOptions, 'whole' | 'onProgress'>;
