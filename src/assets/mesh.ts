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
  /** Where the mesh keeps semantic ids of its own. */
  readonly labels: 'none' | 'vertices' | 'texture';
  readonly textures: TextureBindings;
  readonly materials?: Page<GPUBuffer>;
}

/** What a mesh's vertices turned out to need of its shaders. */
export interface VertexTraits {
  /** Some vertices have no normal. */
  readonly faceted: boolean;
  /** No vertex has an alpha of 1, so no texel of a blended mesh is opaque. */
  readonly translucent: boolean;
}

/** A pipeline's worth of state and its bindings: meshes of one batch are drawn with no change between them. */
export interface Batch extends MeshStyle, VertexTraits {
  readonly key: string;
  readonly layout: VertexLayout;
  readonly vertices: Page<GPUBuffer>;
  /** Holds the meshes' hierarchies too. */
  readonly indices: Page<GPUBuffer>;
  readonly indexFormat: GPUIndexFormat;
  /** The indices repeat, as `PULL` describes, and the shader fetches vertices itself. */
  readonly pulled: boolean;
  /** The batch's place in the draw order. */
  rank: number;
}

/** Nested ranges of a mesh's indices that each lie close together. Nodes are in depth-first order. */
export interface ClusterRanges {
  /** Where each node's indices end. They start where those of the last leaf before it end. */
  readonly ends: Uint32Array;
  /** The node after each one's subtree. */
  readonly nexts: Uint32Array;
}

export interface ClusterTree extends ClusterRanges {
  readonly boxes: Float64Array;
}

/** A bounding volume hierarchy over a mesh's triangles, as `bvh/records.ts` lays it out. */
export interface Hierarchy {
  readonly nodes: Int32Array;
  /** The least corner of the cube that its boxes lie in, then the inverse of that cube's size. */
  readonly grid: Float32Array;
  /** The tests that a ray through the mesh's box makes on average, if it hits nothing. */
  readonly cost: number;
}

/** The triangles that could be far larger than their distance from a camera. */
export interface LargeTriangles {
  /** Nine floats each, longest edge first. */
  readonly corners: Float32Array;
  /** The longest edge of each, and last the longest of any triangle that is not listed. */
  readonly edges: Float32Array;
}

/** One level of detail: a range of indices into its mesh's vertices. */
export interface Level {
  readonly mesh: Mesh;
  /** The level's row in the culling kernel's table. No other live level has it. */
  readonly slot: number;
  readonly batch: Batch;
  readonly firstIndex: number;
  readonly indexCount: number;
  readonly baseVertex: number;
  /** How far the level strays from the full mesh, in the mesh's units. */
  readonly error: number;
  /** Only where there is more than one cluster, in the exact level of a rigid mesh. */
  readonly clusters: ClusterTree | undefined;
  /** The level's largest triangles. Known only where triangles never move within their mesh. */
  readonly largeTriangles: LargeTriangles | undefined;
  /** Double-sided, but its front faces hide its back faces from outside, as far as `isSolid` can tell. */
  readonly solid: boolean;
  /** The level's place in the draw order. */
  rank: number;
}

export interface Triangles {
  /** The vertices, packed as the GPU takes them. */
  readonly vertices: Uint32Array<ArrayBuffer>;
  /** Counted from the mesh's first vertex. */
  readonly indices: Uint32Array;
}

export interface PackedGeometry extends Triangles, VertexTraits {
  readonly clusters: ClusterRanges;
  readonly hierarchy: Hierarchy | undefined;
  /** For each vertex, its index in the primitive that it came from. It holds only while no vertices have been joined. */
  readonly sources: Uint32Array;
}

/** For each palette entry that moves a skinned mesh, the box of the vertices that it moves. */
export interface JointBoxes {
  readonly entries: readonly number[];
  readonly boxes: Float64Array;
}

/** What decides whether a mesh is traced: its triangles, for the pixels that a box covers. */
export interface Density {
  readonly box: Float64Array;
  /** Discounted where rays find them costlier than most. */
  readonly triangles: number;
}

export interface Tracing {
  /** Where the mesh's `HIERARCHY` record lies in its index buffer, in vectors of four words. */
  readonly hierarchy: number;
  /** The mesh has open edges, along which it may meet another. */
  readonly isOpen: boolean;
  /** Meshes that may meet share one. A traced edge beside a rasterised one would leave cracks. */
  density: Density;
}

export interface Mesh {
  readonly box: Float64Array;
  /** The exact one first, then ever coarser ones. */
  readonly levels: Level[];
  readonly jointBoxes: JointBoxes | undefined;
  /** Known to be convex or planar, so that it cannot shadow itself. */
  readonly convex: boolean;
  /** `updateMesh` may move the vertices, and so the box. */
  readonly dynamic: boolean;
  /** Undefined where the mesh can only be rasterised. */
  readonly tracing: Tracing | undefined;
}
