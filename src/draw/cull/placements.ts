import { ATLAS, PLACEMENT, SURFACE } from '../../gpu/layouts.js';
import { AFFINE } from '../../math/affine.js';
import type { Camera } from '../camera.js';
import { type DrawItems, ITEM } from '../draw-items.js';
import type { Lens } from '../lens.js';
import type { Kernel } from './kernel.js';
import type { PlacedMeshes } from './placed-meshes.js';
import { Loner, Search, Sides } from './records.js';

/** The meshes that the cameras of one atlas see, in the order of scenes and nodes. They lie in the kernel's memory. */
export class Placements {
  /** How many turned out to have no part in view. */
  dropped = 0;
  private search = 0;
  private recordsAt = 0;
  private lonersAt = 0;
  private usedAt = 0;
  private sizesAt = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly castersOnly: boolean,
  ) {}

  get count(): number {
    return this.kernel.ints[this.search + Search.PlacementCount];
  }

  get records(): Int32Array {
    return this.view(this.recordsAt, this.count * PLACEMENT.words);
  }

  get loners(): Int32Array {
    return this.view(this.lonersAt, this.kernel.ints[this.search + Search.LonerCount] * Loner.Words);
  }

  get usedGroups(): Int32Array {
    return this.view(this.usedAt, this.kernel.ints[this.search + Search.UsedGroupCount]);
  }

  sizeOf(group: number): number {
    return this.kernel.ints[this.sizesAt + group];
  }

  begin(capacity: number, groupCount: number): void {
    const { kernel } = this;
    this.dropped = 0;
    this.search = kernel.allocate(Search.Words);
    this.sizesAt = kernel.allocate(groupCount);
    const groupsAt = kernel.allocate(capacity);
    this.usedAt = kernel.allocate(Math.min(capacity, groupCount));
    this.lonersAt = kernel.allocate(capacity * Loner.Words);
    this.recordsAt = kernel.allocate(capacity * PLACEMENT.words);
    const { search } = this;
    const { ints } = kernel;
    ints.fill(0, search, groupsAt);
    ints[search + Search.CastersOnly] = this.castersOnly ? 1 : 0;
    ints[search + Search.Placements] = this.recordsAt;
    ints[search + Search.Groups] = groupsAt;
    ints[search + Search.UsedGroups] = this.usedAt;
    ints[search + Search.Loners] = this.lonersAt;
    ints[search + Search.GroupSizes] = this.sizesAt;
  }

  /** @param tolerance The error that is allowed at a clip w of 1. */
  setLens({ rows, mirrors, seesFronts }: Lens, tolerance: number): void {
    const { search } = this;
    const { floats, ints } = this.kernel;
    for (let i = 0; i < 16; i++) floats[search + Search.Projection + i] = rows[(i & 3) * 4 + (i >> 2)];
    floats[search + Search.Tolerance] = tolerance;
    ints[search + Search.LensSides] = (mirrors ? Sides.Mirrored : 0) | (seesFronts ? Sides.FromOutside : 0);
    this.kernel.exports.changeLens(search);
  }

  /** Adds what a camera with the last lens sees of a scene, and returns how many placements are pending. */
  find(placed: PlacedMeshes, { views, at }: Camera, tileAndLens: number): number {
    const { search } = this;
    const { doubles, exports } = this.kernel;
    const to = (search + Search.View) >> 1;
    for (let i = 0; i < AFFINE; i++) doubles[to + i] = views[at + i];
    return exports.searchScene(search, placed.shownAt, placed.count, placed.isFlat ? 1 : 0, tileAndLens);
  }

  /** How a box in the space of a placement of the last scene `Lies`. */
  classify(placement: number, boxes: Float64Array, b: number): number {
    const { exports } = this.kernel;
    return exports.classifyPart(
      this.search,
      placement,
      boxes[b],
      boxes[b + 1],
      boxes[b + 2],
      boxes[b + 3],
      boxes[b + 4],
      boxes[b + 5],
    );
  }

  /** The z of the centre of such a box, along the view's axis. */
  depthOf(placement: number, box: Float64Array): number {
    const { floats } = this.kernel;
    const { x, y, z, origin } = PLACEMENT.offsets;
    const at = this.wordOf(placement, 2);
    return floats[at + x] * box[0] + floats[at + y] * box[1] + floats[at + z] * box[2] + floats[at + origin];
  }

  tileOf(placement: number): number {
    return this.kernel.ints[this.wordOf(placement, PLACEMENT.offsets.tileAndLens)] >>> SURFACE.HIGH_SHIFT;
  }

  setStyle(placement: number, style: number): void {
    this.kernel.ints[this.wordOf(placement, PLACEMENT.offsets.edgeAndStyle)] += 2 * style;
  }

  /**
   * Returns room for an `ATLAS` record, followed by the placement of each instance of the items.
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
    kernel.exports.orderGroups(this.search);
    return this.view(first, ATLAS.words + instanceCount);
  }

  private wordOf(placement: number, field: number): number {
    return this.recordsAt + placement * PLACEMENT.words + field;
  }

  private view(at: number, words: number): Int32Array {
    return this.kernel.ints.subarray(at, at + words);
  }
}
