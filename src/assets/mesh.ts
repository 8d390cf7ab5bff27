import type { VertexLayout } from '../gpu/layouts.js';
import type { Material, Topology } from '../import/model.js';
import type { TextureBindings } from './materials/material-store.js';
import type { Page } from './memory/pool.js';

export const CORNERS: Record<Topology, number> = { triangles: 3, lines: 2, points: 1 };

/** What parts must have in common to be merged into one mesh. */
export interface MeshStyle {
  readonly topology: Topology;
  readonly alphaMode: Material['alphaMode'];
  readonly doubleSided: boolean;
  readonly skinned: boolean;
  readonly textures: TextureBindings;
  readonly materials?: Page<GPUBuffer>;
}

/** A pipeline's worth of state and its bindings: meshes of one batch are drawn with no change between them. */
export interface Batch extends MeshStyle {
  readonly key: string;
  readonly layout: VertexLayout;
  readonly vertices: Page<GPUBuffer>;
  readonly indices: Page<GPUBuffer>;
  readonly indexFormat: GPUIndexFormat;
  /** Some vertices have no normal. */
  readonly faceted: boolean;
  /** The indices repeat, as `PULL` describes, and the shader fetches vertices itself. */
  readonly pulled: boolean;
  /** Its place in the draw order. */
  rank: number;
}

/** Nested ranges of a mesh's indices that each lie close together. Nodes are in depth-first order. */
export interface ClusterTree {
  /** Where each node's indices end. They start where those of the last leaf before it end. */
  readonly ends: Uint32Array;
  /** The node after each one's subtree. */
  readonly nexts: Uint32Array;
  readonly boxes: Float64Array;
}

/** One level of detail: a range of indices into its mesh's vertices. */
export interface Level {
  readonly mesh: Mesh;
  /** No other live level has it. */
  readonly slot: number;
  readonly batch: Batch;
  readonly firstIndex: number;
  readonly indexCount: number;
  readonly baseVertex: number;
  /** How far it strays from the full mesh, in the mesh's units. */
  readonly error: number;
  /** Only where there is more than one, in the exact level of a rigid mesh. */
  readonly clusters: ClusterTree | undefined;
  /** Double-sided, but its front faces hide its back faces from outside, as far as `isSolid` can tell. */
  readonly solid: boolean;
  /** Its place in the draw order. */
  rank: number;
}

/** Vertices as the GPU takes them, and indices that count from 0. */
export interface PackedGeometry {
  readonly vertices: Uint32Array<ArrayBuffer>;
  readonly indices: Uint32Array;
  readonly clusters: Omit<ClusterTree, 'boxes'>;
  readonly faceted: boolean;
}

export type Triangles = Pick<PackedGeometry, 'vertices' | 'indices'>;

/** For each palette entry that moves a skinned mesh, the box of the vertices that it moves. */
export interface JointBoxes {
  readonly entries: readonly number[];
  readonly boxes: Float64Array;
}

export interface Mesh {
  readonly box: Float64Array;
  /** The exact one first, then ever coarser ones. */
  readonly levels: Level[];
  readonly jointBoxes: JointBoxes | undefined;
  /** Known to be convex or planar, so that it cannot shadow itself. */
  readonly convex: boolean;
}
