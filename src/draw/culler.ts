import type { Level, Mesh } from '../assets/mesh.js';
import { INSTANCE, SURFACE } from '../gpu/layouts.js';
import { AFFINE, determinant, multiplyAffine } from '../math/affine.js';
import { BOX } from '../math/box.js';
import type { Look } from '../scene/looks.js';
import { type Camera, PROJECTION, VIEW } from './camera.js';
import { DrawItems, ITEM } from './draw-items.js';
import { classifyBox, INSIDE, nearestW, ON_EDGE, OUTSIDE } from './frustum.js';
import { type PlacedMeshes, UNSEEN } from './placed-meshes.js';
import type { TileGrid } from './tile-grid.js';

// Drawing this many unseen indices between two visible clusters is cheaper than another call.
const MAX_BRIDGED_INDICES = 3 * 256;
const { clipX, viewX, tint, ids } = INSTANCE.offsets;

/** Finds what each camera of one atlas sees, and at what detail, and writes an instance record for each. */
export class Culler {
  readonly found = new DrawItems();

  // Of the mesh at hand.
  private readonly modelView = new Float64Array(AFFINE);
  private readonly clip = new Float64Array(16);
  // Of the tile at hand: what takes its clip space to the atlas's, as the scales and offsets of x and y.
  private readonly toAtlas = new Float64Array(4);
  private tile = 0;
  private handedness = 1;

  /** @param castersOnly For a shadow map, to which points and lines add nothing. */
  constructor(
    readonly grid: TileGrid,
    private readonly lodError: number,
    private readonly castersOnly: boolean,
  ) {
    this.toAtlas[0] = grid.tileWidth / grid.width;
    this.toAtlas[1] = grid.tileHeight / grid.height;
  }

  collect(placed: PlacedMeshes, looks: readonly Look[], camera: Camera, tile: number): void {
    const { grid, found, clip, modelView, toAtlas } = this;
    const { values } = camera;
    this.tile = tile;
    this.handedness = camera.handedness;
    toAtlas[2] = (2 * grid.left(tile)) / grid.width + toAtlas[0] - 1;
    toAtlas[3] = 1 - (2 * grid.top(tile)) / grid.height - toAtlas[1];

    for (let index = 0; index < placed.count; index++) {
      multiplyAffine(modelView, 0, values, VIEW, placed.transforms, index * AFFINE);
      project(clip, values, modelView);
      const side = classifyBox(clip, placed.boxes, index * BOX);
      if (side === OUTSIDE) {
        found.culled++;
        continue;
      }
      const mesh = placed.meshes[index];
      // A shadow cast by any other level than the one on show would speckle it.
      if (placed.seenLevels[index] === UNSEEN) placed.seenLevels[index] = this.chooseLevel(mesh, values);
      const level = mesh.levels[placed.seenLevels[index]];
      const { topology } = level.batch;
      if (this.castersOnly && topology !== 'triangles') continue;

      const look = looks[placed.nodes[index]];
      if (side === ON_EDGE && mesh.clusterEnds.length > 1 && level === mesh.levels[0] && !mesh.jointBoxes) {
        this.addClusters(placed, index, look, level);
      } else {
        // Points and lines are a pixel wide, and so reach past their box.
        this.add(placed, index, look, level, side === INSIDE && topology === 'triangles', 0, level.indexCount);
      }
    }
  }

  /** The coarsest level whose error, at the nearest point of the mesh's box, is within `lodError` pixels. */
  private chooseLevel({ levels, box }: Mesh, camera: Float64Array): number {
    if (this.lodError === 0 || levels.length === 1) return 0;
    const { modelView, grid } = this;
    let squaredScale = 0;
    for (let axis = 0; axis < 3; axis++) {
      const length = modelView[axis] ** 2 + modelView[4 + axis] ** 2 + modelView[8 + axis] ** 2;
      if (length > squaredScale) squaredScale = length;
    }
    const focalLength =
      Math.max(Math.abs(camera[PROJECTION]) * grid.tileWidth, Math.abs(camera[PROJECTION + 5]) * grid.tileHeight) / 2;
    const allowed = (this.lodError * nearestW(this.clip, box, 0)) / (focalLength * Math.sqrt(squaredScale));
    let level = 0;
    while (level + 1 < levels.length && levels[level + 1].error < allowed) level++;
    return level;
  }

  /** Adds each run of clusters in view. */
  private addClusters(placed: PlacedMeshes, index: number, look: Look, level: Level): void {
    const { clusterEnds, clusterBoxes } = placed.meshes[index];
    let start = 0;
    let end = 0;
    for (let cluster = 0; cluster < clusterEnds.length; cluster++) {
      if (classifyBox(this.clip, clusterBoxes, cluster * BOX) === OUTSIDE) continue;
      const clusterStart = cluster === 0 ? 0 : clusterEnds[cluster - 1];
      if (end === 0 || clusterStart - end > MAX_BRIDGED_INDICES) {
        if (end > 0) this.add(placed, index, look, level, false, start, end);
        start = clusterStart;
      }
      end = clusterEnds[cluster];
    }
    if (end > 0) this.add(placed, index, look, level, false, start, end);
    else this.found.culled++;
  }

  private add(
    placed: PlacedMeshes,
    index: number,
    look: Look,
    level: Level,
    inside: boolean,
    start: number,
    end: number,
  ): void {
    const { items } = this.found;
    const { batch } = level;
    const { texture } = look;
    if (batch.alphaMode === 'blend' && !this.castersOnly) this.addBlended(placed.boxes, index * BOX);

    const at = items.append();
    const { words } = items;
    // A mirrored instance turns its triangles inside out, so it needs the pipeline with the other winding.
    const mirrored = determinant(this.modelView, 0) * this.handedness < 0;
    words[at + ITEM.LAYER] = 0;
    words[at + ITEM.BATCH] = batch.rank * 2 + (mirrored ? 1 : 0);
    words[at + ITEM.STAND_IN] = texture && texture.array !== batch.textures[0]?.array ? texture.arrayIndex + 1 : 0;
    words[at + ITEM.REGION] = inside ? 0 : this.tile + 1;
    words[at + ITEM.LEVEL] = level.rank;
    words[at + ITEM.FIRST_INDEX] = level.firstIndex + start;
    words[at + ITEM.INDEX_COUNT] = end - start;
    this.addInstance(look, inside, placed.nodes[index], placed.firstJoints[index]);
  }

  private addInstance(look: Look, inside: boolean, node: number, firstJoint: number): void {
    const { clip, modelView, toAtlas } = this;
    const { instances } = this.found;
    const at = instances.append();
    const { floats, words } = instances;
    const scaleX = inside ? toAtlas[0] : 1;
    const scaleY = inside ? toAtlas[1] : 1;
    const offsetX = inside ? toAtlas[2] : 0;
    const offsetY = inside ? toAtlas[3] : 0;
    for (let i = 0; i < 4; i++) {
      const w = clip[12 + i];
      floats[at + clipX + i] = clip[i] * scaleX + w * offsetX;
      floats[at + clipX + 4 + i] = clip[4 + i] * scaleY + w * offsetY;
      floats[at + clipX + 8 + i] = clip[8 + i];
      floats[at + clipX + 12 + i] = w;
      floats[at + viewX + i] = modelView[i];
      floats[at + viewX + 4 + i] = modelView[4 + i];
      floats[at + viewX + 8 + i] = modelView[8 + i];
      floats[at + tint + i] = look.factor[i];
    }
    words[at + ids] = look.bits | (this.tile << SURFACE.HIGH_SHIFT);
    words[at + ids + 1] = node + 1;
    words[at + ids + 2] = look.semanticId;
    words[at + ids + 3] = firstJoint;
  }

  private addBlended(boxes: Float64Array, box: number): void {
    const { modelView } = this;
    const { blended, items } = this.found;
    const at = blended.append();
    blended.words[at] = items.count;
    blended.words[at + 1] = this.tile;
    blended.floats[at + 2] =
      modelView[8] * boxes[box] + modelView[9] * boxes[box + 1] + modelView[10] * boxes[box + 2] + modelView[11];
    // These flips make a float's bits sort as the float does.
    blended.words[at + 2] ^= (blended.words[at + 2] >> 31) | 0x80000000;
  }
}

/** Multiplies a camera's projection by an affine transform, all as rows. */
function project(clip: Float64Array, camera: Float64Array, m: Float64Array): void {
  for (let row = 0; row < 16; row += 4) {
    const x = camera[PROJECTION + row];
    const y = camera[PROJECTION + row + 1];
    const z = camera[PROJECTION + row + 2];
    clip[row] = x * m[0] + y * m[4] + z * m[8];
    clip[row + 1] = x * m[1] + y * m[5] + z * m[9];
    clip[row + 2] = x * m[2] + y * m[6] + z * m[10];
    clip[row + 3] = x * m[3] + y * m[7] + z * m[11] + camera[PROJECTION + row + 3];
  }
}
