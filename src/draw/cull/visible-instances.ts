import { ATLAS, SURFACE, VISIBLE_INSTANCE } from '../../gpu/layouts.js';
import { AFFINE } from '../../math/affine.js';
import type { Camera } from '../view/camera.js';
import type { Projection } from '../view/projection.js';
import { type DrawItems, ITEM } from './draw-items.js';
import type { Kernel } from './kernel.js';
import { CullState, Facing, ScissoredInstance } from './records.js';
import type { StagedScene } from './staged-scene.js';

/** The meshes that the cameras of one atlas see, in the order of scenes and nodes. They lie in the kernel's memory. */
export class VisibleInstances {
  /** How many turned out to have no part in view. */
  dropped = 0;
  private state = 0;
  private recordsAt = 0;
  private scissoredAt = 0;
  private usedAt = 0;
  private sizesAt = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly castersOnly: boolean,
  ) {}

  get count(): number {
    return this.kernel.ints[this.state + CullState.VisibleCount];
  }

  get records(): Int32Array {
    return this.view(this.recordsAt, this.count * VISIBLE_INSTANCE.words);
  }

  get scissored(): Int32Array {
    return this.view(
      this.scissoredAt,
      this.kernel.ints[this.state + CullState.ScissoredCount] * ScissoredInstance.Words,
    );
  }

  get usedGroups(): Int32Array {
    return this.view(this.usedAt, this.kernel.ints[this.state + CullState.UsedGroupCount]);
  }

  sizeOf(group: number): number {
    return this.kernel.ints[this.sizesAt + group];
  }

  begin(capacity: number, groupCount: number): void {
    const { kernel } = this;
    this.dropped = 0;
    this.state = kernel.allocate(CullState.Words);
    this.sizesAt = kernel.allocate(groupCount);
    const groupsAt = kernel.allocate(capacity);
    this.usedAt = kernel.allocate(Math.min(capacity, groupCount));
    this.scissoredAt = kernel.allocate(capacity * ScissoredInstance.Words);
    this.recordsAt = kernel.allocate(capacity * VISIBLE_INSTANCE.words);
    const { state } = this;
    const { ints } = kernel;
    ints.fill(0, state, groupsAt);
    ints[state + CullState.CastersOnly] = this.castersOnly ? 1 : 0;
    ints[state + CullState.VisibleInstances] = this.recordsAt;
    ints[state + CullState.Groups] = groupsAt;
    ints[state + CullState.UsedGroups] = this.usedAt;
    ints[state + CullState.Scissored] = this.scissoredAt;
    ints[state + CullState.GroupSizes] = this.sizesAt;
  }

  /** @param tolerance The error that is allowed at a clip w of 1. */
  setProjection({ rows, mirrors, seesFronts }: Projection, tolerance: number): void {
    const { state } = this;
    const { floats, ints } = this.kernel;
    for (let i = 0; i < 16; i++) floats[state + CullState.Projection + i] = rows[(i & 3) * 4 + (i >> 2)];
    floats[state + CullState.Tolerance] = tolerance;
    ints[state + CullState.ProjectionFacing] = (mirrors ? Facing.Mirrored : 0) | (seesFronts ? Facing.FromOutside : 0);
    this.kernel.exports.changeProjection(state);
  }

  /** Adds what a camera with the last projection sees of a scene, and returns how many visible are pending. */
  find(staged: StagedScene, { views, at }: Camera, tileAndProjection: number): number {
    const { state } = this;
    const { doubles, exports } = this.kernel;
    const to = (state + CullState.View) >> 1;
    for (let i = 0; i < AFFINE; i++) doubles[to + i] = views[at + i];
    return exports.cullScene(state, staged.flatMeshAt, staged.count, staged.isFlat ? 1 : 0, tileAndProjection);
  }

  /** How a box in the space of a instance of the last scene `FrustumResult`. */
  classify(instance: number, boxes: Float64Array, b: number): number {
    const { exports } = this.kernel;
    return exports.classifyPart(
      this.state,
      instance,
      boxes[b],
      boxes[b + 1],
      boxes[b + 2],
      boxes[b + 3],
      boxes[b + 4],
      boxes[b + 5],
    );
  }

  /** The z of the centre of such a box, along the view's axis. */
  depthOf(instance: number, box: Float64Array): number {
    const { floats } = this.kernel;
    const { x, y, z, origin } = VISIBLE_INSTANCE.offsets;
    const at = this.wordOf(instance, 2);
    return floats[at + x] * box[0] + floats[at + y] * box[1] + floats[at + z] * box[2] + floats[at + origin];
  }

  tileOf(instance: number): number {
    return this.kernel.ints[this.wordOf(instance, VISIBLE_INSTANCE.offsets.tileAndProjection)] >>> SURFACE.HIGH_SHIFT;
  }

  setStyle(instance: number, style: number): void {
    this.kernel.ints[this.wordOf(instance, VISIBLE_INSTANCE.offsets.edgeAndStyle)] += 2 * style;
  }

  /**
   * Returns room for an `ATLAS` record, followed by the instance of each instance of the items.
   * @param sorted The items' numbers, in the order of drawing.
   */
  order({ items }: DrawItems, sorted: Uint32Array, instanceCount: number): Int32Array {
    const { kernel, sizesAt } = this;
    const first = kernel.allocate(ATLAS.words + instanceCount);
    const { ints } = kernel;
    const { words, count } = items;
    for (let i = 0, next = first + ATLAS.words; i < count; i++) {
      const source = words[sorted[i] * ITEM.WORDS + ITEM.SOURCE];
      const groupSize = words[sorted[i] * ITEM.WORDS + ITEM.GROUP_SIZE];
      if (groupSize > 0) ints[sizesAt + source] = next;
      else ints[next] = source;
      next += groupSize || 1;
    }
    kernel.exports.orderGroups(this.state);
    return this.view(first, ATLAS.words + instanceCount);
  }

  private wordOf(instance: number, field: number): number {
    return this.recordsAt + instance * VISIBLE_INSTANCE.words + field;
  }

  private view(at: number, words: number): Int32Array {
    return this.kernel.ints.subarray(at, at + words);
  }
}
