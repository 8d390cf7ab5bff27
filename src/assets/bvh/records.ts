/** The hierarchy as `kernels/bvh` builds it and `shaders/traverse.wgsl` walks it. This file is AssemblyScript too. */

/**
 * A node has up to four children, each a node or one triangle. Boxes lie on the mesh's grid, a unit cube around it.
 * Loading a node is most of the cost of a ray, so the node is quantised to 32 bytes.
 */
export enum BvhNode {
  /** Three unorm8 for the node's least corner, then 5 bits for its size, then 3 for how many children are nodes. */
  Frame,
  /** The first child that is a node in the low half, and the first that is a triangle in the high half. */
  Children,
  /** A word an axis, with a unorm8 for each child, within the node's frame. An absent child has min above max. */
  Min,
  Max = 5,
  Words = 8,
}

/** A node's size is the float whose bits are `(code + SIZE_BIAS) << SIZE_SHIFT`: quarter octaves from 1/128 up. */
export const SIZE_BIAS = 480;
export const SIZE_SHIFT = 21;

/** No node lies deeper, so a walk never has more than three times as many children waiting. */
export const MAX_DEPTH = 13;

/** What the builder knows of a node beyond its `BvhNode`. Children follow their parents. */
export enum BuildNode {
  Min = 0,
  Max = 4,
  /** The node's range of the builder's element boxes. */
  Start = 8,
  End,
  /** Where the node's elements start in the final order: first those of its child nodes, then its own. */
  First,
  Depth,
  /** The tests that a ray through the node makes on average, if it hits nothing. */
  Cost,
  Words = 16,
}

/** The arguments and results of a build. */
export enum Build {
  /** The grid's least corner, then the inverse of its size. */
  Grid = 0,
  ElementCount = 4,
  Corners,
  KeepsOrder,
  /** The first word of each array. */
  Positions,
  Indices,
  Boxes,
  Order,
  Nodes,
  BuildNodes,
  Scratch,
  NodeCount,
  /** The greatest `BuildNode.Cost`. */
  WorstCost,
  Words,
}

export const SCRATCH_WORDS = 1024;
