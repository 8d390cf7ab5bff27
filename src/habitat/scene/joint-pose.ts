import { quat } from 'gl-matrix';
import { ManyviewError } from '../../api/errors.js';
import type { Warning } from '../../api/types.js';
import { eulerOf } from '../../robots/kinematics.js';
import type { Link, Robot } from '../../robots/types.js';
import { quote } from '../common/paths.js';
import type { ArticulatedPlan } from '../config/plan.js';

/** How many numbers of a pose a joint takes. A spherical one's are a quaternion, as `[x, y, z, w]`. */
const POSITION_COUNTS = { revolute: 1, continuous: 1, prismatic: 1, planar: 3, spherical: 4, floating: 0, fixed: 0 };

/** The values for `setJoints` that an instance's `initial_joint_pose` stands for. */
export function jointValues(robot: Robot, plan: ArticulatedPlan, warn: (warning: Warning) => void): Float64Array {
  const values = new Float64Array(robot.joints.length);
  const pose = plan.jointPose ?? [];
  const joints = linksInOrder(robot, plan.linkOrder).flatMap(({ joint }) => joint ?? []);
  const set = (name: string, value: number): void => {
    const index = robot.joints.findIndex((joint) => joint.name === name);
    // A mimic has no value of its own. A slide is in metres, and lies beneath the scale.
    if (index >= 0) values[index] = robot.joints[index].type === 'prismatic' ? value / (plan.scale[0] || 1) : value;
  };
  const setAll = (joint: string, parts: string[], numbers: ArrayLike<number>): void => {
    for (const [at, part] of parts.entries()) set(`${joint}/${part}`, numbers[at]);
  };

  const isJoint = (key: string): boolean => [...joints, ...robot.joints].some(({ name }) => name === key);
  const keys = Array.isArray(pose) ? [] : Object.keys(pose);
  // Habitat saves a list as `joint_00`, `joint_01` and so on.
  const isList = Array.isArray(pose) || keys.every((key) => /^(joint|key)_\d+$/.test(key) && !isJoint(key));
  if (!isList) {
    for (const [key, value] of Object.entries(pose)) {
      if (isJoint(key)) set(key, value);
      else throw unknownJoint(robot, plan, key);
    }
    return values;
  }

  const numbered = keys.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  const positions = Array.isArray(pose) ? [...pose] : numbered.map((key) => pose[key]);
  for (const { name, type } of joints) {
    const own = positions.splice(0, POSITION_COUNTS[type]);
    if (own.length === 0 || own.length < POSITION_COUNTS[type]) continue;
    if (own.length === 1) set(name, own[0]);
    else if (type === 'planar') setAll(name, ['yaw', 'x', 'y'], own);
    else if (Math.hypot(...own) > 0) setAll(name, ['roll', 'pitch', 'yaw'], eulerOf(quat.normalize([], own)));
  }
  if (positions.length > 0) {
    const message = `${quote(plan.name)}: initial_joint_pose has ${positions.length} more than its joints take. As in Habitat, they are ignored.`;
    warn({ code: 'extra-joint-values', message });
  }
  return values;
}

/** Habitat numbers links as the file lists them, or depth first with the children of each by their joints' names. */
function linksInOrder(robot: Robot, order: ArticulatedPlan['linkOrder']): Link[] {
  const links = robot.links.map((name) => robot.link(name));
  if (order === 'file') return links;
  links.sort((a, b) => ((a.joint?.name ?? '') < (b.joint?.name ?? '') ? -1 : 1));
  const beneath = (parent?: string): Link[] =>
    links.filter((link) => link.parent === parent).flatMap((link) => [link, ...beneath(link.name)]);
  return beneath(undefined);
}

function unknownJoint(robot: Robot, plan: ArticulatedPlan, key: string): ManyviewError {
  const known = robot.joints.map(({ name }) => quote(name)).join(', ') || 'none that moves';
  const message = `${quote(plan.name)}: initial_joint_pose names the joint ${quote(key)}, but its URDF has ${known}.`;
  return new ManyviewError('invalid-file', message);
}
