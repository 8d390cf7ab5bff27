import { ManyviewError } from '../api/errors.js';
import type { Renderer } from '../api/types.js';
import type { Kinematics } from './kinematics.js';
import { copy } from './motions.js';
import type { PlacedRobot, Robot } from './types.js';

/** What all placements of a robot share. */
export interface Shared {
  readonly renderer: Renderer;
  readonly kinematics: Kinematics;
  /** A link's number in `kinematics`. Throws for a name that no link has. */
  linkNumber(name: string): number;
}

export class RobotInScene implements PlacedRobot {
  private readonly lastNode: number;
  private removed = false;

  /** @param nodes By link number. */
  constructor(
    readonly robot: Robot,
    readonly scene: number,
    readonly root: number,
    private readonly shared: Shared,
    private readonly nodes: Int32Array,
    private readonly flat: boolean,
  ) {
    this.lastNode = nodes.reduce((last, node) => Math.max(last, node), root);
  }

  node(link: string): number {
    return this.nodes[this.shared.linkNumber(link)];
  }

  setJoints(values: ArrayLike<number>): void {
    const { nodes } = this;
    const { renderer, kinematics } = this.shared;
    kinematics.checkValues(values);
    const matrices = renderer.transformations(this.scene);
    if (this.removed || matrices.length <= this.lastNode * 16) {
      throw new ManyviewError(
        'destroyed',
        `The robot "${this.robot.name}" has left scene ${this.scene}. Add it again.`,
      );
    }
    if (this.flat) {
      const placed = kinematics.place(values);
      for (let link = 0; link < nodes.length; link++) copy(matrices, nodes[link] * 16, placed[link]);
    } else kinematics.writeMoving(values, matrices, nodes);
  }

  remove(): void {
    if (!this.removed) this.shared.renderer.removeNode(this.scene, this.root);
    this.removed = true;
  }
}
