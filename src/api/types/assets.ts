import type { Source } from './basics.js';

export interface FileOptions {
  /** Makes the file one template, in place of one per root node. Implied where roots are missing, unnamed or alike in name. */
  whole?: boolean;
  /** The name of a whole file's template. Default: the path or URL as given. */
  name?: string;
  /** Put before every template name. */
  prefix?: string;
  /** `true` takes over names in use, and their live instances take the new look. Default: `false`, an error. */
  replace?: boolean;
  /** Default: `true`. */
  generateMipmaps?: boolean;
  /** `'warn'` draws a material whose image is missing without it. Default: `'error'`, but an OBJ or a PLY only warns. */
  missingImages?: 'error' | 'warn';
  /** From sRGB hex, `'RRGGBB'`, to semantic id: the file's vertex colours or base colour textures are label codes. */
  semanticColors?: Record<string, number>;
  /** `true` leaves a COLLADA file's axes as they are, as URDF expects of its meshes. Default: `false`, turned to Y-up. */
  keepUpAxis?: boolean;
  /** Supplies side files, or `undefined` for one that is missing. Default: they lie beside the file. */
  resolve?: (uri: string) => Source | undefined | Promise<Source | undefined>;
  /** Aborting rejects with the signal's reason, and leaves the renderer as it was. */
  signal?: AbortSignal;
  /** Counts bytes read. */
  onProgress?: (progress: { loaded: number; total?: number }) => void;
}

export interface AddedFile {
  /** The templates that the file brought. */
  readonly names: string[];
}

/** What `GLTFLoader` of loaders.gl gives, before `postProcessGLTF`. */
export interface ParsedGltf {
  json: object;
  buffers?: { arrayBuffer: ArrayBufferLike; byteOffset: number; byteLength: number }[];
  images?: unknown[];
}

/** A mesh as arrays, tightly packed. The renderer copies them. */
export interface MeshData {
  /** xyz a vertex. */
  positions: Float32Array;
  /** Default: the vertices in order. Front faces wind counter-clockwise. */
  indices?: Uint16Array | Uint32Array;
  /** xyz a vertex. Without them, triangles are shaded flat. */
  normals?: Float32Array;
  /** uv a vertex, with (0, 0) at an image's top left. */
  uvs?: Float32Array;
  /** Linear RGBA a vertex. An alpha under 1 makes the mesh translucent. */
  colors?: Float32Array;
  /** One a triangle, shown where the node has no `semanticId`. */
  semanticIds?: Uint32Array;
  /** Default: `'triangles'`. */
  topology?: 'triangles' | 'lines' | 'points';
  /** Default: `false`. */
  doubleSided?: boolean;
}

export interface MeshOptions {
  /** `true` takes over a name in use, and its live instances take the new look. Default: `false`, an error. */
  replace?: boolean;
  /** `true` lets `updateMesh` move the vertices. Default: `false`. */
  dynamic?: boolean;
}

/** A dynamic mesh's new vertices, as many as it was added with. */
export interface MeshChanges {
  positions: Float32Array;
  /** Default: smooth normals from the positions if the mesh was added with normals, else flat shading. */
  normals?: Float32Array;
}

/** RGBA, top row first, with alpha not premultiplied. Bytes are sRGB, and floats are linear. */
export interface Pixels {
  width: number;
  height: number;
  data: Uint8Array | Uint8ClampedArray | Float32Array;
}

export type TextureSource = Source | Pixels | ImageBitmap | HTMLCanvasElement | OffscreenCanvas;

export interface TextureOptions {
  /** `true` takes over a name in use, and its live instances take the new image. Default: `false`, an error. */
  replace?: boolean;
}

export interface Bounds {
  min: [x: number, y: number, z: number];
  max: [x: number, y: number, z: number];
}

/** What it takes to drive a skinned template from another program's bones. Joints are as in `meshHierarchyJoints`. */
export interface Skeleton {
  /** The file's own pose, as `setPose` takes it. */
  restPose: Float32Array;
  /** The pose that leaves vertices where the mesh stores them: each inverse bind matrix, inverted. */
  bindPose: Float32Array;
  /** The first skin's joints, as indices, in the order of a depth-first walk of the file's nodes. */
  depthFirstJoints: number[];
  /** The matrix of the first skinned mesh's node, in the template's space. glTF ignores it; some engines do not. */
  meshTransformation: Float32Array;
}

export interface MeshHierarchyStats {
  triangles: number;
  textures: number;
  drawCount: number;
  drawBatchCount: number;
}
