/** What the host and `kernels/` write for each other, as offsets in words. This file is AssemblyScript as well. */

/** A level of detail, by its slot. */
export enum LevelRecord {
  /** Of its mesh's box. */
  Center = 0,
  HalfSize = 3,
  /** Of a sphere about the mesh's origin that holds it. */
  Radius = 6,
  Error,
  Rank,
  Flags,
  /** The slot of the next coarser level, or `NONE`. */
  Coarser,
  Words,
}

export enum LevelFlag {
  /** Not points or lines. */
  Surface = 1,
  Blended = 2,
  Solid = 4,
  /** The box is not the level's own, but one that the host has posed. */
  Skinned = 8,
  Clustered = 16,
}

/** One camera's search of a scene, and what all searches for one atlas have found. */
export enum CullState {
  /** Affine, in doubles. */
  View = 0,
  /** Columns. */
  Projection = 24,
  /** What the kernel derives from those two. */
  ViewColumns = 40,
  ViewAxes = 72,
  SidePlanes = 84,
  EndPlanes = 104,
  SquaredStretch = 124,
  ViewMirrors,
  /** The error that is allowed at a clip w of 1, or 0 for exact levels. */
  Tolerance,
  /** What the projection makes of `Facing`: it may turn `Mirrored` around, and has to allow `FromOutside`. */
  ProjectionFacing,
  /** 1 for a shadow map, whose meshes keep the levels that the viewer sees. */
  CastersOnly,
  /** The first words of the visible, of the group of each, and of the size of each group. */
  VisibleInstances,
  Groups,
  GroupSizes,
  /** The same of two lists: the groups that are not empty, and the `ScissoredInstance` records. */
  UsedGroups,
  Scissored,
  VisibleCount,
  UsedGroupCount,
  ScissoredCount,
  Words,
}

/** A instance that cannot join its group, since it needs a scissor. */
export enum ScissoredInstance {
  VisibleInstance,
  Group,
  Words,
}

/**
 * A instance of the scene at hand that needs the host: for its style, or to draw it in some other way. Before that,
 * the kernel keeps its shortlist in the same records.
 */
export enum Pending {
  /** In view space. */
  Origin = 0,
  /** Of its mesh in the flatScene. */
  Index = 4,
  VisibleInstance,
  /** `NONE` where it needs only its style. */
  Group,
  FrustumResult,
  Words,
}

/** How a box lies in a view: `Outside`, or `InView` with any of the other bits. */
export enum FrustumResult {
  Outside = 0,
  InView = 1,
  AtNearPlane = 2,
  /** It crosses a side of the view, so it needs its tile's scissor. The near and far planes are the hardware's to cut. */
  OnEdge = 4,
}

/** Which sides of its triangles a instance shows. Its group is these bits, with its level's rank above them. */
export enum Facing {
  /** A mirrored instance turns its triangles inside out, so it needs the pipeline with the other winding. */
  Mirrored = 1,
  /** A solid that the near plane does not cut, whose back faces can go although it is double-sided. */
  FromOutside = 2,
}

export const FACING_BITS = 2;
export const NONE = -1;
