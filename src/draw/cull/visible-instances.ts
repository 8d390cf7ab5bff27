import { SURFACE, TRACED_INSTANCE, VISIBLE_INSTANCE } from '../../gpu/layouts.js';
import { AFFINE } from '../../math/affine.js';
import type { Camera } from '../view/camera.js';
import type { Projection } from '../view/projection.js';
import type { TileGrid } from '../view/tile-grid.js';
import { type DrawItems, ITEM } from './draw-items.js';
import type { Kernel } from './kernel.js';
import { CullState, Facing, GROUP_FLAG_BITS, ScissoredInstance, TracedKey } from './records.js';
import type { StagedScene } from './staged-scene.js';

/** What holds for every view that one culler serves. */
export interface CullSettings {
  readonly grid: TileGrid;
  readonly lodError: number;
  readonly traceAbove: number;
  readonly samples: number;
  /** True for a shadow map, to which points and lines add nothing. */
  readonly castersOnly: boolean;
  /** How many traced instances one buffer holds. Any more are rasterised. */
  readonly maxTraced: number;
}

/** How far WebGPU's four samples lie from a pixel's centre, along either axis. */
const SAMPLE_REACH = 3 / 8;
/** Covers the rounding of a projected box, in pixels. */
const BOUNDS_SLACK = 1 / 32;
/** Fewer tiles than this save too few calls to pay for compiling another pipeline. */
const MIN_SPILLING_TILES = 32;

/** A shadow map has no fragment shader to discard with. */
export function allowsSpills({ grid, castersOnly }: CullSettings): boolean {
  return !castersOnly && grid.columns * grid.rows >= MIN_SPILLING_TILES;
}

/** The meshes that the cameras of one atlas see, in the order of scenes and nodes. They lie in the kernel's memory. */
export class VisibleInstances {
  private state = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly settings: CullSettings,
  ) {}

  /** The instances to rasterise. */
  get records(): Int32Array {
    return this.list(CullState.VisibleInstances, CullState.VisibleCount, VISIBLE_INSTANCE.words);
  }

  get scissored(): Int32Array {
    return this.list(CullState.Scissored, CullState.ScissoredCount, ScissoredInstance.Words);
  }

  get usedGroups(): Int32Array {
    return this.list(CullState.UsedGroups, CullState.UsedGroupCount, 1);
  }

  get traced(): Int32Array {
    return this.list(CullState.TracedInstances, CullState.TracedCount, TRACED_INSTANCE.words);
  }

  get tracedKeys(): Int32Array {
    return this.list(CullState.TracedKeys, CullState.TracedCount, TracedKey.Words);
  }

  get count(): number {
    return this.field(CullState.VisibleCount) + this.field(CullState.TracedCount);
  }

  sizeOf(group: number): number {
    return this.kernel.ints[this.field(CullState.GroupSizes) + group];
  }

  begin(capacity: number, levelCount: number, texturingCount: number): void {
    const { kernel } = this;
    const { grid, traceAbove, samples, castersOnly, maxTraced } = this.settings;
    const groupCount = (levelCount * texturingCount) << GROUP_FLAG_BITS;
    const tracedCapacity = Math.min(capacity, maxTraced);
    const state = kernel.allocate(CullState.Words);
    this.state = state;
    kernel.ints.fill(0, state, state + CullState.Words);
    this.allocate(CullState.GroupSizes, groupCount);
    this.allocate(CullState.Groups, capacity);
    this.allocate(CullState.UsedGroups, Math.min(capacity, groupCount));
    this.allocate(CullState.Scissored, capacity * ScissoredInstance.Words);
    this.allocate(CullState.VisibleInstances, capacity * VISIBLE_INSTANCE.words);
    this.allocate(CullState.TracedInstances, tracedCapacity * TRACED_INSTANCE.words);
    this.allocate(CullState.TracedKeys, tracedCapacity * TracedKey.Words);

    const { ints, floats } = kernel;
    ints.fill(0, this.field(CullState.GroupSizes), this.field(CullState.GroupSizes) + groupCount);
    ints[state + CullState.CastersOnly] = castersOnly ? 1 : 0;
    ints[state + CullState.AllowsSpills] = allowsSpills(this.settings) ? 1 : 0;
    ints[state + CullState.TexturingCount] = texturingCount;
    ints[state + CullState.TracedCapacity] = tracedCapacity;
    floats[state + CullState.TileWidth] = grid.tileWidth;
    floats[state + CullState.TileHeight] = grid.tileHeight;
    floats[state + CullState.SampleReach] = BOUNDS_SLACK + (samples > 1 ? SAMPLE_REACH : 0);
    floats[state + CullState.TraceAbove] = traceAbove;
  }

  /** `tolerance` and `longEdge` are as `CullState` has them. */
  setProjection({ rows, mirrors, seesFronts }: Projection, tolerance: number, longEdge: number): void {
    const { state } = this;
    const { floats, ints } = this.kernel;
    for (let i = 0; i < 16; i++) floats[state + CullState.Projection + i] = rows[(i & 3) * 4 + (i >> 2)];
    floats[state + CullState.Tolerance] = tolerance;
    floats[state + CullState.LongEdge] = longEdge;
    ints[state + CullState.ProjectionFacing] = (mirrors ? Facing.Mirrored : 0) | (seesFronts ? Facing.FromOutside : 0);
    this.kernel.exports.changeProjection(state);
  }

  /** Adds what a camera with the last projection sees of a scene. Returns how many candidates are left for the host. */
  find(staged: StagedScene, { views, at }: Camera, tileAndProjection: number): number {
    const { state } = this;
    const { doubles, exports } = this.kernel;
    const to = (state + CullState.View) >> 1;
    for (let i = 0; i < AFFINE; i++) doubles[to + i] = views[at + i];
    return exports.cullScene(state, staged.flatMeshAt, staged.count, staged.isFlat ? 1 : 0, tileAndProjection);
  }

  /** Adds a traced instance for a candidate of the last scene, if it can. Its visible instance then goes unused. */
  trace(staged: StagedScene, candidate: number, instance: number): boolean {
    const tileAndProjection = this.kernel.ints[this.wordOf(instance, VISIBLE_INSTANCE.offsets.tileAndProjection)];
    return this.kernel.exports.traceCandidate(this.state, candidate, staged.isFlat ? 1 : 0, tileAndProjection) !== 0;
  }

  /** Returns the `FrustumResult` of a box in the space of an instance of the last scene. */
  // biome-ignore format: a box reads best on one line
  classify(instance: number, boxes: Float64Array, b: number): number {
    const { exports } = this.kernel;
    return exports.classifyPart(this.state, instance, boxes[b], boxes[b + 1], boxes[b + 2], boxes[b + 3], boxes[b + 4], boxes[b + 5]);
  }

  /** Writes an instance's model-view matrix as an affine transform. */
  readModelView(out: Float64Array, instance: number): void {
    const { floats } = this.kernel;
    const at = this.wordOf(instance, 0);
    for (let i = 0; i < AFFINE; i++) out[i] = floats[at + (i & 3) * 4 + (i >> 2)];
  }

  tileOf(instance: number): number {
    return this.kernel.ints[this.wordOf(instance, VISIBLE_INSTANCE.offsets.tileAndProjection)] >>> SURFACE.HIGH_SHIFT;
  }

  /**
   * Returns the number of instances that the items draw, followed by each one's place in `records`.
   * @param sorted The items' numbers, in the order of drawing.
   */
  order({ words, count }: DrawItems, sorted: Uint32Array, instanceCount: number): Int32Array {
    const { kernel } = this;
    const first = kernel.allocate(1 + instanceCount);
    const { ints } = kernel;
    const sizesAt = this.field(CullState.GroupSizes);
    ints[first] = instanceCount;
    for (let i = 0, next = first + 1; i < count; i++) {
      const source = words[sorted[i] * ITEM.WORDS + ITEM.SOURCE];
      const groupSize = words[sorted[i] * ITEM.WORDS + ITEM.GROUP_SIZE];
      if (groupSize > 0) ints[sizesAt + source] = next;
      else ints[next] = source;
      next += groupSize || 1;
    }
    kernel.exports.orderGroups(this.state);
    return ints.subarray(first, first + 1 + instanceCount);
  }

  private field(field: CullState): number {
    return this.kernel.ints[this.state + field];
  }

  private allocate(field: CullState, words: number): void {
    const at = this.kernel.allocate(words);
    this.kernel.ints[this.state + field] = at;
  }

  private list(start: CullState, count: CullState, recordWords: number): Int32Array {
    return this.kernel.ints.subarray(this.field(start), this.field(start) + this.field(count) * recordWords);
  }

  private wordOf(instance: number, field: number): number {
    return this.field(CullState.VisibleInstances) + instance * VISIBLE_INSTANCE.words + field;
  }
}
