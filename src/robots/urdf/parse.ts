import { vec3 } from 'gl-matrix';
import { quote } from '../../api/errors.js';
import { rootName } from '../../api/xml.js';
import { identity, type JointDescription, type LinkDescription, type RobotDescription } from '../description.js';
import { originOf } from './origin.js';
import { type Element, parseRoot } from './xml.js';

/** `spherical` is Bullet's and Habitat's addition. */
const JOINT_TYPES = ['fixed', 'revolute', 'continuous', 'prismatic', 'planar', 'spherical', 'floating'] as const;
const ONE_VALUE = /^(revolute|continuous|prismatic)$/;

/** True for a xacro file too, which `parseUrdf` refuses with its own advice. */
export function isUrdf(text: string): boolean {
  return /^(robot$|xacro:)/.test(rootName(text) ?? '');
}

/** Gives the `<robot>` element. */
export function parseUrdf(text: string, label: string): Element {
  const robot = parseRoot(text, label);
  for (const open = [robot]; open.length > 0; ) {
    const element = open.pop() as Element;
    if (element.tag.startsWith('xacro:')) throw element.xacroError(`<${element.tag}>`);
    // What only Gazebo reads may keep its macros.
    if (element.tag !== 'gazebo') for (const child of element.children()) open.push(child);
  }
  return robot;
}

/** Reads a URDF's links and joints, and checks that they form a tree. */
export function describeUrdf(robot: Element): RobotDescription {
  const links = new Map<string, LinkDescription>();
  for (const element of robot.children('link')) {
    const name = element.required('name');
    if (links.has(name)) throw element.error('is defined twice');
    links.set(name, { name, origin: identity(), inertialFrame: originOf(element.child('inertial')) });
  }
  if (links.size === 0) throw robot.error('has no links');

  const joints = new Map<string, JointDescription>();
  for (const element of robot.children('joint')) {
    const joint = readJoint(element);
    if (joints.has(joint.name)) throw element.error('is defined twice');
    joints.set(joint.name, joint);
    const [parent, child] = ['parent', 'child'].map((role) => {
      const name = element.child(role)?.required('link');
      if (name === undefined) throw element.error(`has no <${role}>`);
      const link = links.get(name);
      if (!link) throw element.error(`names the ${role} link ${quote(name)}, which is missing`);
      return link;
    });
    if (child.joint) {
      const both = `${quote(child.joint.name)} and ${quote(joint.name)}`;
      throw robot.error(`has a cycle: link ${quote(child.name)} is the child of both joints ${both}`);
    }
    Object.assign(child, { parent: parent.name, joint, origin: originOf(element) });
  }

  const linkCycle = findCycle(links.keys(), (name) => links.get(name)?.parent);
  if (linkCycle) throw robot.error(`has a cycle of links: ${linkCycle}`);
  for (const { name, mimic } of joints.values()) {
    const type = mimic && joints.get(mimic.joint)?.type;
    if (!mimic || type === 'fixed' || ONE_VALUE.test(type ?? '')) continue;
    throw robot.error(`has a joint ${quote(name)} that mimics ${quote(mimic.joint)}, which is ${type ?? 'missing'}`);
  }
  const mimicCycle = findCycle(joints.keys(), (name) => joints.get(name)?.mimic?.joint);
  if (mimicCycle) throw robot.error(`has a cycle of mimic joints: ${mimicCycle}`);
  return { name: robot.optional('name') || 'robot', links: [...links.values()], joints: [...joints.values()] };
}

function readJoint(element: Element): JointDescription {
  const name = element.required('name');
  const type = JOINT_TYPES.find((known) => known === element.required('type'));
  if (!type)
    throw element.error(`has the type ${quote(element.required('type'))}, not one of ${JOINT_TYPES.join(', ')}`);
  const joint: JointDescription = { name, type, axis: [1, 0, 0], lower: -Infinity, upper: Infinity };
  if (type !== 'planar' && !ONE_VALUE.test(type)) return joint;

  const axis = element.child('axis')?.numbers('xyz', [3], joint.axis) ?? joint.axis;
  if (vec3.length(axis) === 0) throw element.error('has an axis of no length');
  vec3.normalize(joint.axis, axis);
  const limit = type === 'revolute' || type === 'prismatic' ? element.child('limit') : undefined;
  if (limit) {
    // Writers that mean no limit put a word or a huge number there, or, as Bullet reads it, a lower above the upper.
    const [lower, upper] = ['lower', 'upper'].map((end) => limitOf(limit, end));
    if (lower <= upper) Object.assign(joint, { lower, upper });
  }
  const mimic = type === 'planar' ? undefined : element.child('mimic');
  if (mimic) {
    const [multiplier, offset] = [mimic.number('multiplier', 1), mimic.number('offset', 0)];
    joint.mimic = { joint: mimic.required('joint'), multiplier, offset };
  }
  return joint;
}

function limitOf(limit: Element, end: string): number {
  const huge = Math.fround(Number(limit.optional(end)?.replace(/inf(inity)?/i, 'Infinity')));
  return Math.abs(huge) === Infinity ? huge : limit.number(end, 0);
}

/** Follows `next` from each name, and spells out the first cycle that it meets. */
function findCycle(names: Iterable<string>, next: (name: string) => string | undefined): string | undefined {
  const cleared = new Set<string>();
  for (const start of names) {
    const path = new Set<string>();
    for (let name: string | undefined = start; name !== undefined && !cleared.has(name); name = next(name)) {
      if (path.has(name)) return [...[...path].slice([...path].indexOf(name)), name].map(quote).join(' → ');
      path.add(name);
    }
    for (const name of path) cleared.add(name);
  }
  return undefined;
}
