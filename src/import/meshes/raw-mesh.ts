import { type Indices, largest } from '../geometry.js';
import type { Job } from '../job.js';

/** What STL, PLY and OBJ have in common, before it is checked. */
export interface RawMesh {
  /** xyz, relative to `origin`. */
  positions: Float32Array;
  origin: number[];
  normals?: Float32Array;
  /** RGBA in sRGB, from 0 to 1. */
  colors?: Float32Array;
  /** With V running down, as in glTF. */
  uvs?: Float32Array;
  /** The vertices of all faces, one face after another. */
  corners: Indices;
  /** How many corners each face has. Without it, three. */
  faceSizes?: Uint32Array;
  /** Two vertices a line. */
  lines?: Indices;
  points?: Indices;
}

export function checkIndices(indices: Indices, vertexCount: number, job: Job): void {
  const most = largest(indices);
  // A negative index has wrapped round.
  if (most >= vertexCount && indices.length > 0) {
    throw job.invalid(`it has the index ${most | 0}, out of range for ${vertexCount} vertices`);
  }
}
