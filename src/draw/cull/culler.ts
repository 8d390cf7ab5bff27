import type { ClusterTree, Level } from '../../assets/mesh.js';
import { PROJECTION, SURFACE } from '../../gpu/layouts.js';
import { Stream } from '../../gpu/stream.js';
import { AFFINE } from '../../math/affine.js';
import { BOX } from '../../math/box.js';
import type { Camera } from '../view/camera.js';
import type { Projection } from '../view/projection.js';
import type { AtlasContents } from './atlas-contents.js';
import { BlendOrder } from './blend-order.js';
import { DrawItems, ItemFlag } from './draw-items.js';
import type { Kernel } from './kernel.js';
import { Candidate, FrustumResult, GROUP_FLAG_BITS, ScissoredInstance } from './records.js';
import { Remedy, SnappingLimits } from './snapping.js';
import type { StagedScene } from './staged-scene.js';
import { type CullSettings, VisibleInstances } from './visible-instances.js';

// Drawing this many unseen indices between two visible clusters is cheaper than another call.
const MAX_BRIDGED_INDICES = 3 * 256;
const GROUP_FLAGS = (1 << GROUP_FLAG_BITS) - 1;

/** Finds what each camera of one atlas sees, and how to draw it. The kernel settles most meshes, and this the rest. */
export class Culler {
  readonly visible: VisibleInstances;
  contents!: AtlasContents;
  readonly items = new DrawItems();
  /** The records that the instances refer to. */
  readonly projections = new Stream(PROJECTION.words);
  /** Counts the visible instances that turned out to have no part in view, or were traced instead. */
  private unused = 0;
  private levels: readonly Level[] = [];
  private texturingCount = 1;
  private projectionStamp = 0;
  private readonly snapping = new SnappingLimits();
  private readonly blendOrder = new BlendOrder();
  private readonly modelView = new Float64Array(AFFINE);

  constructor(
    private readonly kernel: Kernel,
    readonly settings: CullSettings,
  ) {
    this.visible = new VisibleInstances(kernel, settings);
  }

  /** How many meshes have some part in view. */
  get drawnCount(): number {
    return this.visible.count - this.unused;
  }

  /** @param levels By rank. */
  begin(contents: AtlasContents, levels: readonly Level[]): void {
    const { meshes } = contents;
    const texturingCount = contents.overrideCount << 1;
    this.contents = contents;
    this.levels = levels;
    this.texturingCount = texturingCount;
    this.projectionStamp = 0;
    this.projections.count = 0;
    this.items.count = 0;
    this.unused = 0;
    this.visible.begin(meshes, levels.length, texturingCount);
  }

  /** Returns the index of the camera's projection. */
  collect(staged: StagedScene, camera: Camera, tile: number): number {
    if (camera.projection.stamp !== this.projectionStamp) this.addProjection(camera.projection);
    const projection = this.projections.count - 1;
    const left = this.visible.find(staged, camera, (tile << SURFACE.HIGH_SHIFT) | projection);
    for (let candidate = 0; candidate < left; candidate++) this.settle(staged, candidate, tile);
    this.blendOrder.assignLayers(this.items, camera.projection.perspective);
    return projection;
  }

  /** Once all scenes are in, gives each group and each scissored instance its item. */
  finish(): void {
    const { visible } = this;
    const { usedGroups, scissored } = visible;
    for (const group of usedGroups) this.addItem(group, 0, 0, group, visible.sizeOf(group));
    for (let at = 0; at < scissored.length; at += ScissoredInstance.Words) {
      const instance = scissored[at + ScissoredInstance.Instance];
      this.addItem(scissored[at + ScissoredInstance.Group], 0, visible.tileOf(instance) + 1, instance, 0);
    }
  }

  levelOf(group: number): Level {
    return this.levels[Math.floor((group >> GROUP_FLAG_BITS) / this.texturingCount)];
  }

  texturingOf(group: number): number {
    return (group >> GROUP_FLAG_BITS) % this.texturingCount;
  }

  private settle(staged: StagedScene, candidate: number, tile: number): void {
    const { items, visible, modelView } = this;
    const { ints, floats } = this.kernel;
    const at = staged.candidatesAt + candidate * Candidate.Words;
    const index = ints[at + Candidate.Index];
    const instance = ints[at + Candidate.Instance];
    const frustum = ints[at + Candidate.FrustumResult];
    const nearest = floats[at + Candidate.Nearest];
    const group = ints[at + Candidate.Group];
    const region = frustum & FrustumResult.OnEdge ? tile + 1 : 0;
    const { batch, mesh, largeTriangles } = this.levelOf(group);
    const isFaded = staged.isFaded(index);
    const blends = (isFaded || batch.alphaMode === 'blend') && !this.settings.castersOnly;
    if (blends || nearest >= 0) visible.readModelView(modelView, instance);

    let flags = isFaded ? ItemFlag.FADED : 0;
    if (nearest >= 0 && largeTriangles) {
      const remedy = this.snapping.remedyFor(
        largeTriangles,
        modelView,
        nearest,
        (frustum & FrustumResult.AtNearPlane) > 0,
      );
      if (remedy === Remedy.Trace && mesh.tracing && !isFaded && visible.trace(staged, candidate, instance)) {
        this.unused++;
        return;
      }
      if (remedy !== Remedy.None && !this.settings.castersOnly) flags |= ItemFlag.UNSNAPPED;
    }

    const firstItem = items.count;
    if (!blends) this.addVisibleParts(group, flags, region, instance);
    else this.addBlended(group, flags, region, instance, staged.box(index));
    if (items.count === firstItem) this.unused++;
  }

  private addBlended(group: number, flags: number, region: number, instance: number, box: Float64Array): void {
    const { items, blendOrder } = this;
    const { topology, doubleSided } = this.levelOf(group).batch;
    const hasInside = doubleSided && topology === 'triangles' && Math.min(box[3], box[4], box[5]) > 0;
    // Through a faded solid, its back faces show after all.
    const facing = group & ~ItemFlag.FROM_OUTSIDE;
    blendOrder.addMesh(this.modelView, box);
    for (let isBack = hasInside, sides = hasInside ? 2 : 1; sides > 0; sides--, isBack = false) {
      const first = items.count;
      const side = isBack ? ItemFlag.BACK_FACES : hasInside ? ItemFlag.FRONT_FACES : 0;
      this.addVisibleParts(facing, flags | side, region, instance);
      blendOrder.addSide(isBack, first, items.count);
    }
  }

  private addVisibleParts(group: number, flags: number, region: number, instance: number): void {
    const level = this.levelOf(group);
    const added = this.addItem(group, flags, region, instance, 0);
    if (added && region > 0 && level.clusters) this.keepVisibleClusters(level, level.clusters, instance);
  }

  /** Returns false where there is no use in drawing it. */
  private addItem(group: number, flags: number, region: number, source: number, groupSize: number): boolean {
    const level = this.levelOf(group);
    if (this.settings.castersOnly && level.batch.topology !== 'triangles') return false;
    this.items.add(level, (group & GROUP_FLAGS) | flags, this.texturingOf(group), region, source, groupSize);
    return true;
  }

  /** Puts in place of the last item one for each run of its clusters that is in view. */
  private keepVisibleClusters({ firstIndex }: Level, { ends, nexts, boxes }: ClusterTree, instance: number): void {
    const { items, visible } = this;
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
          if (runEnd > 0) items.repeatLast();
          runStart = start;
        }
        runEnd = ends[node];
        items.narrowLast(firstIndex + runStart, runEnd - runStart);
      }
      start = ends[node];
      node = nexts[node];
    }
    if (runEnd === 0) items.count--;
  }

  private addProjection(projection: Projection): void {
    const { grid, lodError } = this.settings;
    const at = this.projections.append();
    const focalLength = projection.focalLength(grid);
    projection.write(this.projections.floats, at, grid);
    this.snapping.set(projection, focalLength, lodError);
    this.visible.setProjection(projection, lodError > 0 ? lodError / focalLength : 0, this.snapping.longEdge);
    this.projectionStamp = projection.stamp;
  }
}
