import { invalidArgument } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { Vec4 } from '../api/types.js';
import { identity, type LinkDescription, type RobotDescription } from './description.js';
import { jointValues } from './joint-values.js';
import { copy, multiply, type PreparedMotion, prepareMotion, writeMotion } from './motions.js';
import type { Joint } from './types.js';

/** A link that moves. */
interface Mover {
  link: number;
  /** Outermost first. The first has the link's origin multiplied in. */
  motions: PreparedMotion[];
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
  private readonly factor = identity();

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
      const prepared = own.map((motion, i) => prepareMotion(motion, i === 0 ? origin : identity()));
      return own.length > 0 ? { link, motions: prepared } : [];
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

  /** Moves the links' matrices, which lie in their parents' spaces at 16 times their nodes and start as their origins. */
  writeMoving(values: ArrayLike<number>, matrices: Float32Array, nodes: Int32Array): void {
    for (const mover of this.movers) {
      const at = nodes[mover.link] * 16;
      if (mover.motions.length === 1) writeMotion(mover.motions[0], values, matrices, at);
      else copy(matrices, at, this.move(mover, values));
    }
  }

  /** Every link's matrix in the robot's space. The next call writes over them. */
  place(values: ArrayLike<number>): readonly Float64Array[] {
    const { locals, parents, placed } = this;
    for (const mover of this.movers) this.move(mover, values);
    for (let link = 0; link < placed.length; link++) {
      if (parents[link] < 0) copy(placed[link], 0, locals[link]);
      else multiply(placed[link], placed[parents[link]], locals[link]);
    }
    return placed;
  }

  private move({ link, motions }: Mover, values: ArrayLike<number>): Float64Array {
    const matrix = this.locals[link];
    for (let i = 0; i < motions.length; i++) {
      const out = i === 0 ? matrix : this.factor;
      copy(out, 0, motions[i].terms);
      writeMotion(motions[i], values, out, 0);
      if (i > 0) multiply(matrix, matrix, out);
    }
    return matrix;
  }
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
