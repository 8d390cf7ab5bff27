/** What the host and `kernels/` write for each other, as offsets in words. This file is AssemblyScript as well. */

/** A level of detail, by its slot. */
export enum Detail {
  /** Of its mesh's box. */
  Center = 0,
  HalfSize = 3,
  Rank = 6,
  Traits = 7,
  Error = 8,
  /** The slot of the next coarser level, or `NONE`. */
  Coarser = 9,
  Words = 10,
}

export enum Trait {
  /** Not points or lines, which are a pixel wide and so reach past their box. */
  Surface = 1,
  Blended = 2,
  Solid = 4,
  /** The box is not the level's own, but one that the host has posed. */
  Skinned = 8,
}

/** One camera's search of a scene, and what all searches for one atlas have found. */
export enum Search {
  /** Affine, in doubles. */
  View = 0,
  /** Columns. */
  Projection = 24,
  /** The error that is allowed at a clip w of 1, or 0 for exact levels. */
  Tolerance = 40,
  /** What the lens makes of `Sides`: it may turn `Mirrored` around, and has to allow `FromOutside`. */
  LensSides,
  /** 1 for a shadow map, which takes surfaces alone, at the level that the viewer sees. */
  CastersOnly,
  /** The first words of the placements, of the group of each, and of the size of each group. */
  Placements,
  Groups,
  GroupSizes,
  Count,
  Culled,
  Words,
}

/** A placement that cannot simply join its group: the rest is up to the host. */
export enum Pending {
  /** Of its mesh in the outline. */
  Index,
  Placement,
  Group,
  Lies,
  Words,
}

/** How a box lies in a view: `Outside`, or `InView` with any of the other bits. */
export enum Lies {
  Outside = 0,
  InView = 1,
  /** It crosses a side of the view, so it needs its tile's scissor. The near and far planes are the hardware's to cut. */
  OnEdge = 2,
  AtNearPlane = 4,
}

/** Which sides of its triangles a placement shows. Its group is these bits, with its level's rank above them. */
export enum Sides {
  /** A mirrored instance turns its triangles inside out, so it needs the pipeline with the other winding. */
  Mirrored = 1,
  /** A solid that the near plane does not cut, whose back faces can go although it is double-sided. */
  FromOutside = 2,
}

export const SIDE_BITS = 2;
export const NONE = -1;
