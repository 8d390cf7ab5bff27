import type { ClusterTree, Level } from '../../assets/mesh.js';
import { PROJECTION, STYLE, SURFACE } from '../../gpu/layouts.js';
import { Stream } from '../../gpu/stream.js';
import { BOX } from '../../math/box.js';
import type { ResolvedAppearance } from '../../scene/appearance.js';
import type { Camera } from '../view/camera.js';
import type { Projection } from '../view/projection.js';
import type { TileGrid } from '../view/tile-grid.js';
import { DrawItems, facingOf } from './draw-items.js';
import type { Kernel } from './kernel.js';
import { FACING_BITS, FrustumResult, NONE, Pending, ScissoredInstance } from './records.js';
import type { StagedScene } from './staged-scene.js';
import { VisibleInstances } from './visible-instances.js';

// Drawing this many unseen indices between two visible clusters is cheaper than another call.
const MAX_BRIDGED_INDICES = 3 * 256;

/** Finds what each camera of one atlas sees, and at what detail. The kernel settles most meshes, and this the rest. */
export class Culler {
  readonly visible: VisibleInstances;
  readonly found = new DrawItems();
  /** What the visible refer to. */
  readonly projections = new Stream(PROJECTION.words);
  readonly styles = new Stream(STYLE.words);
  private levels: readonly Level[] = [];
  private projectionStamp = 0;

  /** @param castersOnly For a shadow map, to which points and lines add nothing. */
  constructor(
    private readonly kernel: Kernel,
    readonly grid: TileGrid,
    private readonly lodError: number,
    readonly castersOnly: boolean,
  ) {
    this.visible = new VisibleInstances(kernel, castersOnly);
  }

  /** @param levels By rank. */
  begin(meshCount: number, levels: readonly Level[]): void {
    this.levels = levels;
    this.projectionStamp = 0;
    this.projections.count = 0;
    this.styles.count = 0;
    this.found.reset();
    this.visible.begin(meshCount, levels.length << FACING_BITS);
  }

  /** Returns the index of the camera's projection. */
  collect(staged: StagedScene, camera: Camera, tile: number): number {
    if (camera.projection.stamp !== this.projectionStamp) this.addProjection(camera.projection);
    const projection = this.projections.count - 1;
    const pendingCount = this.visible.find(staged, camera, (tile << SURFACE.HIGH_SHIFT) | projection);
    for (let i = 0; i < pendingCount; i++) this.settle(staged, staged.pendingAt + i * Pending.Words, tile);
    return projection;
  }

  /** Once all scenes are in, gives each group and each loner its item. */
  finish(): void {
    const { visible } = this;
    const { usedGroups, scissored } = visible;
    for (const group of usedGroups)
      this.found.addGroup(this.levels[group >> FACING_BITS], group, visible.sizeOf(group));
    for (let at = 0; at < scissored.length; at += ScissoredInstance.Words) {
      const instance = scissored[at + ScissoredInstance.VisibleInstance];
      this.addAlone(instance, scissored[at + ScissoredInstance.Group], 0, visible.tileOf(instance) + 1);
    }
  }

  private settle(staged: StagedScene, pending: number, tile: number): void {
    const { found, visible } = this;
    const { ints } = this.kernel;
    const index = ints[pending + Pending.Index];
    const instance = ints[pending + Pending.VisibleInstance];
    const group = ints[pending + Pending.Group];
    const isOnEdge = ints[pending + Pending.FrustumResult] & FrustumResult.OnEdge;
    if (staged.isStyled(index))
      visible.setStyle(instance, this.addStyle(staged.appearance(index), staged.firstJoints[index]));
    if (group === NONE) return;

    const level = this.levels[group >> FACING_BITS];
    const { batch, clusters } = level;
    const { texture } = staged.appearance(index);
    const textureOverride = texture && texture.array !== batch.textures[0]?.array ? texture.arrayIndex + 1 : 0;
    const first = found.items.count;
    if (!this.addAlone(instance, group, textureOverride, isOnEdge ? tile + 1 : 0)) return;
    if (isOnEdge && clusters) this.keepVisibleClusters(level, clusters, instance);
    if (batch.alphaMode === 'blend' && !this.castersOnly) {
      found.markBlended(first, tile, visible.depthOf(instance, staged.box(index)));
    }
  }

  /** Returns false where there is no use in drawing it. */
  private addAlone(instance: number, group: number, textureOverride: number, region: number): boolean {
    const level = this.levels[group >> FACING_BITS];
    if (this.castersOnly && level.batch.topology !== 'triangles') return false;
    this.found.addAlone(level, facingOf(group), textureOverride, region, instance);
    return true;
  }

  /** Puts in place of the last item one for each run of its clusters that is in view. */
  private keepVisibleClusters({ firstIndex }: Level, { ends, nexts, boxes }: ClusterTree, instance: number): void {
    const { found, visible } = this;
    let runStart = 0;
    let runEnd = 0;
    for (let node = 1, start = 0; node < ends.length; ) {
      const frustum = visible.classify(instance, boxes, node * BOX);
      if (frustum & FrustumResult.OnEdge && nexts[node] > node + 1) {
        node++;
        continue;
      }
      if (frustum !== FrustumResult.Outside) {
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
    visible.dropped++;
  }

  /** Returns its number, counted from 1. */
  private addStyle({ factor, bits }: ResolvedAppearance, firstJoint: number): number {
    const { styles } = this;
    const at = styles.append();
    for (let i = 0; i < 4; i++) styles.floats[at + STYLE.offsets.tint + i] = factor[i];
    styles.words[at + STYLE.offsets.surface] = bits;
    styles.words[at + STYLE.offsets.firstJoint] = firstJoint;
    return styles.count;
  }

  private addProjection(projection: Projection): void {
    const at = this.projections.append();
    projection.write(this.projections.floats, at, this.grid);
    this.visible.setProjection(projection, this.lodError > 0 ? this.lodError / projection.focalLength(this.grid) : 0);
    this.projectionStamp = projection.stamp;
  }
}
