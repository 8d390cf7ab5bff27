/** What a reader makes of a robot's file: plain data, with names in place of references. */
import type { JointType } from './types.js';

export interface LinkDescription {
  name: string;
  parent?: string;
  /** The link's matrix in its parent's space, with its joint at 0. */
  origin: Float64Array;
  joint?: JointDescription;
  inertialFrame?: Float64Array;
}

export interface JointDescription {
  name: string;
  type: JointType | 'fixed';
  /** The joint's axis, of unit length, in the link's space. For a planar joint, the plane's normal. */
  axis: number[];
  lower: number;
  upper: number;
  mimic?: { joint: string; multiplier: number; offset: number };
}

export interface RobotDescription {
  name: string;
  /** The links in the file's order. Their parents exist, and form no cycle. */
  links: LinkDescription[];
  /** The links' joints, in the file's order. A mimicked joint exists and has at most one value, and mimics form no cycle. */
  joints: JointDescription[];
}

export function identity(): Float64Array {
  return Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1);
}
