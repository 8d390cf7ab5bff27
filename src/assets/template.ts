import type { Bounds } from '../api/types.js';
import type { ModelSkeleton } from '../import/model.js';
import type { Mesh } from './mesh.js';
import type { Rig } from './rig.js';

export interface TemplateMesh {
  readonly mesh: Mesh;
  /** Affine, to the template's space. Merged meshes are in that space already. */
  readonly transform: Float64Array | undefined;
}

export interface Deformable {
  readonly vertexCount: number;
  update(positions: Float32Array, normals: Float32Array | undefined): void;
}

/** What a template looks like. */
export interface Shape {
  readonly meshes: readonly TemplateMesh[];
  readonly bounds: Bounds;
  readonly textureCount: number;
  readonly skeleton: ModelSkeleton | undefined;
  readonly rig: Rig | undefined;
  /** Moves the vertices of a mesh that was added as dynamic. */
  readonly dynamic: Deformable | undefined;
}

/** What instances hold on to. It outlives its shape when a file is replaced. */
export interface Template {
  readonly name: string;
  shape: Shape;
  instanceCount: number;
}
