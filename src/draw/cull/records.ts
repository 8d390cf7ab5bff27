/** What the host and `kernels/cull` write for each other, as offsets in words. This file is AssemblyScript too. */

/** A level of detail, in the table that is indexed by slot. */
export enum LevelRecord {
  /** The mesh's box. */
  Center = 0,
  HalfSize = 3,
  /** The radius of a sphere about the mesh's origin that holds the mesh. */
  Radius = 6,
  Error,
  Rank,
  Flags,
  /** The slot of the next coarser level, or `NONE`. */
  Coarser,
  /** The longest edge of the level's triangles, or 0 where they move. */
  LongestEdge,
  /** The members of `Tracing`. `Hierarchy` is `NONE` for a mesh that cannot be traced. */
  Hierarchy,
  DensityBox,
  DensityTriangles = 19,
  /** The level's own triangles, as a float. */
  Triangles,
  Words,
}

export enum LevelFlag {
  /** Triangles, not points or lines. */
  Surface = 1,
  Blended = 2,
  Solid = 4,
  /** The box is not the level's own, but one that the host has posed. */
  Skinned = 8,
  Clustered = 16,
  /** The mesh may meet others, with which it shares its density. */
  SharesDensity = 32,
  Textured = 64,
  CutOut = 128,
  Pulled = 256,
}

/** The camera at hand, and what all cameras of one atlas have found so far. */
export enum CullState {
  /** The view transform: affine, in doubles. */
  View = 0,
  /** The projection's columns. */
  Projection = 24,
  /** The kernel derives these from the view and the projection. */
  ViewColumns = 40,
  ViewAxes = 72,
  SidePlanes = 84,
  EndPlanes = 104,
  SquaredStretch = 124,
  ViewMirrors,
  /** The geometric error that is allowed at a clip w of 1, or 0 for exact levels. */
  Tolerance,
  /** The length from which an edge at a clip w of 1 may be too long to rasterise well. */
  LongEdge,
  /** The tile's size in pixels, and how far from a pixel's centre its samples lie. */
  TileWidth,
  TileHeight,
  SampleReach,
  TraceAbove,
  /** What the projection makes of `Facing`: it may turn `Mirrored` around, and has to allow `FromOutside`. */
  ProjectionFacing,
  /** 1 for a shadow map, whose meshes keep the levels that the viewer sees. */
  CastersOnly,
  AllowsSpills,
  /** One more than the greatest texturing key. */
  TexturingCount,
  /** The first word of each list. */
  VisibleInstances,
  /** Each visible instance's group, or `NONE`. */
  Groups,
  GroupSizes,
  /** The groups that are not empty. */
  UsedGroups,
  Scissored,
  TracedInstances,
  TracedKeys,
  TracedCapacity,
  VisibleCount,
  UsedGroupCount,
  ScissoredCount,
  TracedCount,
  Words,
}

/** A visible instance that cannot join its group, since it needs its tile's scissor. */
export enum ScissoredInstance {
  Instance,
  Group,
  Words,
}

/** What the host sorts a traced instance by. */
export enum TracedKey {
  /** 0 for an instance that fills much of its tile, and so may hide others. Else 1. */
  Round,
  Group,
  Words,
}

/** A mesh of the scene at hand that may be in view. Those that the kernel cannot settle stay listed for the host. */
export enum Candidate {
  /** The mesh's origin in view space. */
  Origin = 0,
  /** The mesh's index in its flat scene. */
  Index = 4,
  FrustumResult,
  Instance,
  Group,
  /** A float: the least clip w of what is in view of the mesh, where its edges may be too long. Else negative. */
  Nearest,
  Words,
}

/** How a box lies in a view: `Outside`, or `InView` with any of the other bits. */
export enum FrustumResult {
  Outside = 0,
  InView = 1,
  AtNearPlane = 2,
  /** The box crosses a side of the view, so it needs its tile's scissor. The hardware cuts at the other two planes. */
  OnEdge = 4,
}

/**
 * Which sides of its triangles an instance shows. Its group is `level's rank * TexturingCount + texturing key`,
 * above these bits and `SPILLS`.
 */
export enum Facing {
  /** A mirrored instance turns its triangles inside out, so it needs the pipeline with the other winding. */
  Mirrored = 1,
  /** A solid that the near plane does not cut, whose back faces can go although it is double-sided. */
  FromOutside = 2,
}

/** A group's flag: its instances cross their tiles' edges with no scissor, and the shader discards what lies outside. */
export const SPILLS = 4;

/** A texturing key says which textures and samplers to bind: `FlatMesh.TextureOverride`, above this bit. */
export const ISOTROPIC = 1;

/** The low bits of an instance's `flagsAndStyle`. */
export enum InstanceFlag {
  /** The instance is drawn with its tile's own viewport. */
  Scissored = 1,
  /** The model-view matrix mirrors. A shader could not tell for a flattened mesh, whose determinant is rounding. */
  Mirrored = 2,
}

/** What a traced instance costs before its first ray, in pixels. It keeps meshes of a few triangles rasterised. */
export const SETUP_PIXELS = 32;

export const GROUP_FLAG_BITS = 3;
export const STYLE_SHIFT = 2;
export const NONE = -1;
