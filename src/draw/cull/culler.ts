import type { ClusterTree, Level } from '../../assets/mesh.js';
import { LENS, STYLE, SURFACE } from '../../gpu/layouts.js';
import { BOX } from '../../math/box.js';
import type { Look } from '../../scene/looks.js';
import type { Camera } from '../camera.js';
import { DrawItems, sidesOf } from '../draw-items.js';
import type { Lens } from '../lens.js';
import { Stream } from '../stream.js';
import type { TileGrid } from '../tile-grid.js';
import type { Kernel } from './kernel.js';
import type { PlacedMeshes } from './placed-meshes.js';
import { Placements } from './placements.js';
import { Lies, Loner, NONE, Pending, SIDE_BITS } from './records.js';

// Drawing this many unseen indices between two visible clusters is cheaper than another call.
const MAX_BRIDGED_INDICES = 3 * 256;

/** Finds what each camera of one atlas sees, and at what detail. The kernel settles most meshes, and this the rest. */
export class Culler {
  readonly placements: Placements;
  readonly found = new DrawItems();
  /** What the placements refer to. */
  readonly lenses = new Stream(LENS.words);
  readonly styles = new Stream(STYLE.words);
  private levels: readonly Level[] = [];
  private lensStamp = 0;

  /** @param castersOnly For a shadow map, to which points and lines add nothing. */
  constructor(
    private readonly kernel: Kernel,
    readonly grid: TileGrid,
    private readonly lodError: number,
    readonly castersOnly: boolean,
  ) {
    this.placements = new Placements(kernel, castersOnly);
  }

  /** @param levels By rank. */
  begin(meshCount: number, levels: readonly Level[]): void {
    this.levels = levels;
    this.lensStamp = 0;
    this.lenses.count = 0;
    this.styles.count = 0;
    this.found.reset();
    this.placements.begin(meshCount, levels.length << SIDE_BITS);
  }

  /** Returns the index of the camera's lens. */
  collect(placed: PlacedMeshes, camera: Camera, tile: number): number {
    if (camera.lens.stamp !== this.lensStamp) this.addLens(camera.lens);
    const lens = this.lenses.count - 1;
    const pendingCount = this.placements.find(placed, camera, (tile << SURFACE.HIGH_SHIFT) | lens);
    for (let i = 0; i < pendingCount; i++) this.settle(placed, placed.pendingAt + i * Pending.Words, tile);
    return lens;
  }

  /** Once all scenes are in, gives each group and each loner its item. */
  finish(): void {
    const { placements } = this;
    const { usedGroups, loners } = placements;
    for (const group of usedGroups)
      this.found.addGroup(this.levels[group >> SIDE_BITS], group, placements.sizeOf(group));
    for (let at = 0; at < loners.length; at += Loner.Words) {
      const placement = loners[at + Loner.Placement];
      this.addAlone(placement, loners[at + Loner.Group], 0, placements.tileOf(placement) + 1);
    }
  }

  private settle(placed: PlacedMeshes, pending: number, tile: number): void {
    const { found, placements } = this;
    const { ints } = this.kernel;
    const index = ints[pending + Pending.Index];
    const placement = ints[pending + Pending.Placement];
    const group = ints[pending + Pending.Group];
    const isOnEdge = ints[pending + Pending.Lies] & Lies.OnEdge;
    if (placed.isStyled(index))
      placements.setStyle(placement, this.addStyle(placed.look(index), placed.firstJoints[index]));
    if (group === NONE) return;

    const level = this.levels[group >> SIDE_BITS];
    const { batch, clusters } = level;
    const { texture } = placed.look(index);
    const standIn = texture && texture.array !== batch.textures[0]?.array ? texture.arrayIndex + 1 : 0;
    const first = found.items.count;
    if (!this.addAlone(placement, group, standIn, isOnEdge ? tile + 1 : 0)) return;
    if (isOnEdge && clusters) this.keepVisibleClusters(level, clusters, placement);
    if (batch.alphaMode === 'blend' && !this.castersOnly) {
      found.markBlended(first, tile, placements.depthOf(placement, placed.box(index)));
    }
  }

  /** Returns false where there is no use in drawing it. */
  private addAlone(placement: number, group: number, standIn: number, region: number): boolean {
    const level = this.levels[group >> SIDE_BITS];
    if (this.castersOnly && level.batch.topology !== 'triangles') return false;
    this.found.addAlone(level, sidesOf(group), standIn, region, placement);
    return true;
  }

  /** Puts in place of the last item one for each run of its clusters that is in view. */
  private keepVisibleClusters({ firstIndex }: Level, { ends, nexts, boxes }: ClusterTree, placement: number): void {
    const { found, placements } = this;
    let runStart = 0;
    let runEnd = 0;
    for (let node = 1, start = 0; node < ends.length; ) {
      const lies = placements.classify(placement, boxes, node * BOX);
      if (lies & Lies.OnEdge && nexts[node] > node + 1) {
        node++;
        continue;
      }
      if (lies !== Lies.Outside) {
        if (runEnd === 0 || start - runEnd > MAX_BRIDGED_INDICES) {
          if (runEnd > 0) found.items.repeatLast();
          runStart = start;
        }
        runEnd = ends[node];
        found.narrowLast(firstIndex + runStart, runEnd - runStart);
      }
      start = ends[node];
      node = nexts[node];
    }
    if (runEnd > 0) return;
    found.items.count--;
    placements.dropped++;
  }

  /** Returns its number, counted from 1. */
  private addStyle({ factor, bits }: Look, firstJoint: number): number {
    const { styles } = this;
    const at = styles.append();
    for (let i = 0; i < 4; i++) styles.floats[at + STYLE.offsets.tint + i] = factor[i];
    styles.words[at + STYLE.offsets.surface] = bits;
    styles.words[at + STYLE.offsets.firstJoint] = firstJoint;
    return styles.count;
  }

  private addLens(lens: Lens): void {
    const at = this.lenses.append();
    lens.write(this.lenses.floats, at, this.grid);
    this.placements.setLens(lens, this.lodError > 0 ? this.lodError / lens.focalLength(this.grid) : 0);
    this.lensStamp = lens.stamp;
  }
}
