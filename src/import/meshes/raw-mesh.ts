import { type Indices, largest } from '../geometry.js';
import type { Job } from '../job.js';
import type { Topology } from '../model.js';
import type { RawMaterial } from './raw-material.js';

/** What STL, PLY, OBJ and COLLADA have in common, before it is checked. */
export interface RawMesh {
  /** xyz, relative to `origin`. */
  positions: Float32Array;
  origin: number[];
  normals?: Float32Array;
  /** RGBA in sRGB, from 0 to 1. */
  colors?: Float32Array;
  /** Texture coordinates, with V running down, as in glTF. */
  uvs?: Float32Array;
  /** The vertices of all faces, one face after another. */
  corners: Indices;
  /** How many corners each face has. Without it, three. */
  faceSizes?: Uint32Array;
  /** Two vertices a line. */
  lines?: Indices;
  points?: Indices;
  /** `materialOf` has an index into this for each face, line and point. An absent material is the default one. */
  materials?: (RawMaterial | undefined)[];
  materialOf?: Partial<Record<Topology, Uint32Array>>;
  /** Semantic ids, one a face or one a vertex. */
  faceIds?: Uint32Array;
  vertexIds?: Uint32Array;
}

export function checkIndices(indices: Indices, vertexCount: number, job: Job): void {
  const most = largest(indices);
  // A negative index has wrapped round.
  if (most >= vertexCount && indices.length > 0) {
    throw job.invalid(`it has the index ${most | 0}, out of range for ${vertexCount} vertices`);
  }
}
