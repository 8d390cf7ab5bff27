import { mat4 } from 'gl-matrix';
import { invalidArgument } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { Vec4 } from '../api/types.js';
import { identity, type LinkDescription, type RobotDescription } from './description.js';
import { jointValues, type Motion } from './joint-values.js';
import type { Joint } from './types.js';

/** A link that moves. */
interface Mover {
  link: number;
  origin: Float64Array;
  motions: Motion[];
  /** For a single turn by q, the link's matrix is `origin + sin(q) * terms[0..16] + (1 - cos(q)) * terms[16..32]`. */
  terms: Float64Array | undefined;
}

/** Takes joint values to the matrices of links. Links are numbered with parents first. */
export class Kinematics {
  readonly links: LinkDescription[];
  readonly joints: Joint[];
  /** -1 for a root. */
  readonly parents: Int32Array;
  private readonly movers: Mover[];
  /** Each link's matrix in its parent's space and in the robot's, as of the last `place`. */
  private readonly locals: Float64Array[];
  private readonly placed: Float64Array[];
  private readonly slide = new Float64Array(3);

  constructor(description: RobotDescription) {
    const { joints, motions } = jointValues(description.joints);
    this.joints = joints;
    this.links = parentsFirst(description.links);
    const numbers = new Map<string | undefined, number>(this.links.map(({ name }, link) => [name, link]));
    this.parents = Int32Array.from(this.links, ({ parent }) => numbers.get(parent) ?? -1);
    this.locals = this.links.map(({ origin }) => origin.slice());
    this.placed = this.links.map(identity);
    this.movers = this.links.flatMap(({ joint, origin }, link) => {
      const own = (joint && motions.get(joint)) ?? [];
      const terms = own.length === 1 && own[0].isTurn ? turnTerms(origin, own[0].axis) : undefined;
      return own.length > 0 ? { link, origin, motions: own, terms } : [];
    });
  }

  checkValues(values: ArrayLike<number>): void {
    const { joints } = this;
    if (values?.length !== joints.length)
      throw invalidArgument('values', values, `${joints.length} numbers, one for each joint`);
    for (let i = 0; i < joints.length; i++) {
      if (Number.isFinite(values[i])) continue;
      throw new ManyviewError(
        'invalid-argument',
        `values[${i}], for joint "${joints[i].name}", must be finite, not ${values[i]}.`,
      );
    }
  }

  /** Writes the matrix of each link that moves, in its parent's space, at 16 times its node. Other links' stay. */
  writeMoving(values: ArrayLike<number>, matrices: Float32Array, nodes: Int32Array): void {
    for (const mover of this.movers) {
      const { link, origin, terms } = mover;
      const at = nodes[link] * 16;
      if (!terms) {
        matrices.set(this.move(mover, values), at);
        continue;
      }
      // Most joints are these, and a step of a thousand robots is mostly this loop.
      const angle = amountOf(mover.motions[0], values);
      const sine = Math.sin(angle);
      const versine = 1 - Math.cos(angle);
      for (let i = 0; i < 16; i++) matrices[at + i] = origin[i] + sine * terms[i] + versine * terms[16 + i];
    }
  }

  /** Every link's matrix in the robot's space. The next call writes over them. */
  place(values: ArrayLike<number>): readonly Float64Array[] {
    const { locals, parents, placed } = this;
    for (const mover of this.movers) this.move(mover, values);
    for (let link = 0; link < placed.length; link++) {
      if (parents[link] < 0) placed[link].set(locals[link]);
      else mat4.multiply(placed[link], placed[parents[link]], locals[link]);
    }
    return placed;
  }

  private move({ link, origin, motions }: Mover, values: ArrayLike<number>): Float64Array {
    const matrix = this.locals[link];
    matrix.set(origin);
    for (const motion of motions) {
      const amount = amountOf(motion, values);
      if (motion.isTurn) mat4.rotate(matrix, matrix, amount, motion.axis);
      else {
        for (let i = 0; i < 3; i++) this.slide[i] = amount * motion.axis[i];
        mat4.translate(matrix, matrix, this.slide);
      }
    }
    return matrix;
  }
}

function amountOf({ value, multiplier, offset }: Motion, values: ArrayLike<number>): number {
  return value < 0 ? offset : multiplier * values[value] + offset;
}

/** Rodrigues' formula, with `origin` multiplied in: `origin * K` and `origin * K * K` for the axis's cross product K. */
function turnTerms(origin: Float64Array, [x, y, z]: number[]): Float64Array {
  const cross = [0, z, -y, 0, -z, 0, x, 0, y, -x, 0, 0, 0, 0, 0, 0];
  const terms = new Float64Array(32);
  mat4.multiply(terms.subarray(16), mat4.multiply(terms, origin, cross), cross);
  return terms;
}

/** Keeps the file's order wherever that has a parent before its children. */
function parentsFirst(links: LinkDescription[]): LinkDescription[] {
  const byName = new Map<string | undefined, LinkDescription>(links.map((link) => [link.name, link]));
  const sorted = new Set<LinkDescription>();
  for (const start of links) {
    const path: LinkDescription[] = [];
    for (let link: LinkDescription | undefined = start; link && !sorted.has(link); link = byName.get(link.parent))
      path.push(link);
    for (const link of path.reverse()) sorted.add(link);
  }
  return [...sorted];
}

/** The roll, pitch and yaw that turn a spherical or floating joint as the quaternion x, y, z, w does. */
export function eulerOf(quaternion: Vec4): [roll: number, pitch: number, yaw: number] {
  const [x, y, z, w] = Array.from(quaternion);
  // These half sums stay exact where pitch is a right angle, and need no quaternion of unit length.
  const [sum, difference] = [Math.atan2(z + x, w - y), Math.atan2(z - x, w + y)];
  const pitch = 2 * Math.atan2(Math.hypot(w + y, z - x), Math.hypot(w - y, z + x)) - Math.PI / 2;
  return [sum - difference, pitch, sum + difference];
}
