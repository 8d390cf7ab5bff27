import { vec3 } from 'gl-matrix';
import type { JointDescription } from './description.js';
import type { Joint } from './types.js';

/** A turn about an axis or a slide along it, by `multiplier * values[value] + offset`. */
export interface Motion {
  isTurn: boolean;
  axis: number[];
  value: number;
  multiplier: number;
  offset: number;
}

const [X, Y, Z] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** What the values of a joint are called, after its name and a slash. */
const VALUE_NAMES: Partial<Record<JointDescription['type'], string[]>> = {
  planar: ['x', 'y', 'yaw'],
  spherical: ['roll', 'pitch', 'yaw'],
  floating: ['x', 'y', 'z', 'roll', 'pitch', 'yaw'],
};

/** Lists the values that a robot takes, and for each joint the motions that they drive, outermost first. */
export function jointValues(all: JointDescription[]): { joints: Joint[]; motions: Map<JointDescription, Motion[]> } {
  const joints: Joint[] = [];
  const firstValues = new Map<JointDescription, number>();
  for (const joint of all) {
    const { name, type, lower, upper, mimic } = joint;
    if (type === 'fixed' || mimic) continue;
    firstValues.set(joint, joints.length);
    for (const full of VALUE_NAMES[type]?.map((part) => `${name}/${part}`) ?? [name])
      joints.push({ name: full, type, lower, upper });
  }

  const byName = new Map(all.map((joint) => [joint.name, joint]));
  const motionsOf = (joint: JointDescription): Motion[] => {
    let [leader, multiplier, offset] = [joint, 1, 0];
    while (leader.mimic) {
      offset += multiplier * leader.mimic.offset;
      multiplier *= leader.mimic.multiplier;
      leader = byName.get(leader.mimic.joint) as JointDescription;
    }
    // The mimic of a fixed joint stays at its offset.
    const first = firstValues.get(leader) ?? -1;
    return axesOf(joint).map(([isTurn, axis, value]) => ({ isTurn, axis, value: first + value, multiplier, offset }));
  };
  return { joints, motions: new Map(all.map((joint) => [joint, motionsOf(joint)])) };
}

type Axis = [isTurn: boolean, axis: number[], value: number];

function axesOf({ type, axis }: JointDescription): Axis[] {
  const slides = (axes: number[][]): Axis[] => axes.map((along, value) => [false, along, value]);
  // Yaw is outermost, as in an <origin>.
  const rollPitchYaw = (first: number): Axis[] => [Z, Y, X].map((about, i) => [true, about, first + 2 - i]);
  switch (type) {
    case 'fixed':
      return [];
    case 'planar':
      return [...slides(planeAxes(axis)), [true, axis, 2]];
    case 'spherical':
      return rollPitchYaw(0);
    case 'floating':
      return [...slides([X, Y, Z]), ...rollPitchYaw(3)];
    default:
      return [[type !== 'prismatic', axis, 0]];
  }
}

/** URDF gives a plane's normal alone. Its axes here are X and Y for Z, Y and Z for X, and Z and X for Y. */
function planeAxes(normal: number[]): number[][] {
  const sizes = normal.map(Math.abs);
  const next = [Y, Z, X][sizes.lastIndexOf(Math.max(...sizes))];
  const x = vec3.normalize([], vec3.scaleAndAdd([], next, normal, -vec3.dot(next, normal)));
  return [x, vec3.cross([], normal, x)] as number[][];
}
