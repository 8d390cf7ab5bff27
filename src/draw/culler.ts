import type { ClusterTree, Level } from '../assets/mesh.js';
import { INSTANCE, SURFACE } from '../gpu/layouts.js';
import { BOX } from '../math/box.js';
import type { Look } from '../scene/looks.js';
import { SHOWN } from '../scene/outline.js';
import type { Camera } from './camera.js';
import { chooseLevel } from './choose-level.js';
import { DrawItems, ITEM, SIDES } from './draw-items.js';
import { AT_NEAR_PLANE, classifyBox, MIRRORED, ON_EDGE, OUTSIDE, placeInView } from './frustum.js';
import type { PlacedMeshes } from './placed-meshes.js';
import type { TileGrid } from './tile-grid.js';

// Drawing this many unseen indices between two visible clusters is cheaper than another call.
const MAX_BRIDGED_INDICES = 3 * 256;
const { viewZ, tint, ids } = INSTANCE.offsets;

/** Finds what each camera of one atlas sees, and at what detail, and writes an instance record for each. */
export class Culler {
  readonly found = new DrawItems();
  /** What takes the clip space of the tile at hand to the atlas's: the scales, then the offsets, of x and y. */
  private readonly toAtlas = new Float64Array(4);

  /** @param castersOnly For a shadow map, to which points and lines add nothing. */
  constructor(
    readonly grid: TileGrid,
    private readonly lodError: number,
    readonly castersOnly: boolean,
  ) {
    this.toAtlas[0] = grid.tileWidth / grid.width;
    this.toAtlas[1] = grid.tileHeight / grid.height;
  }

  collect(placed: PlacedMeshes, looks: readonly Look[], camera: Camera, tile: number): void {
    const { grid, found, toAtlas, lodError, castersOnly } = this;
    const { instances, items } = found;
    const { meshes, shown, transforms, seenLevels, firstJoints, count } = placed;
    const mirroredPicture = camera.handedness < 0;
    const { values, seesFronts } = camera;
    const tolerance = lodError / camera.focalLength(grid);
    toAtlas[2] = (2 * grid.left(tile)) / grid.width + toAtlas[0] - 1;
    toAtlas[3] = 1 - (2 * grid.top(tile)) / grid.height - toAtlas[1];

    for (let index = 0, from = 0; index < count; index++, from += SHOWN.NUMBERS) {
      const at = instances.reserve();
      const { floats, words } = instances;
      const mesh = meshes[index];
      const box = placed.box(index);
      // Points and lines are a pixel wide, and so reach past their box.
      const isSurface = mesh.levels[0].batch.topology === 'triangles';
      const transform = shown[from + SHOWN.TRANSFORM];
      const lies = placeInView(floats, at, values, transforms, transform, box, isSurface ? toAtlas : undefined);
      if (!castersOnly) seenLevels[index] = 0;
      if (lies === OUTSIDE) {
        found.culled++;
        continue;
      }
      if (castersOnly && !isSurface) continue;
      const inside = isSurface && !(lies & ON_EDGE);

      // A shadow cast by any other level than the one on show would speckle it.
      const hasChoice = lodError > 0 && mesh.levels.length > 1;
      seenLevels[index] ||= 1 + (hasChoice ? chooseLevel(mesh, floats, at, inside, tolerance) : 0);
      const level = mesh.levels[seenLevels[index] - 1];
      const { batch } = level;

      const node = shown[from + SHOWN.NODE];
      const { factor, bits, semanticId, texture } = looks[node];
      floats[at + tint] = factor[0];
      floats[at + tint + 1] = factor[1];
      floats[at + tint + 2] = factor[2];
      floats[at + tint + 3] = factor[3];
      words[at + ids] = bits | (tile << SURFACE.HIGH_SHIFT);
      words[at + ids + 1] = node + 1;
      words[at + ids + 2] = semanticId;
      words[at + ids + 3] = firstJoints[index];
      instances.count++;

      const first = items.count;
      const item = items.append();
      const keys = items.words;
      keys[item + ITEM.LAYER] = 0;
      keys[item + ITEM.BATCH] =
        (batch.rank << SIDES.BITS) |
        (Boolean(lies & MIRRORED) === mirroredPicture ? 0 : SIDES.MIRRORED) |
        (level.solid && seesFronts && !(lies & AT_NEAR_PLANE) ? SIDES.FROM_OUTSIDE : 0);
      keys[item + ITEM.STAND_IN] = texture && texture.array !== batch.textures[0]?.array ? texture.arrayIndex + 1 : 0;
      keys[item + ITEM.REGION] = inside ? 0 : tile + 1;
      keys[item + ITEM.LEVEL] = level.rank;
      keys[item + ITEM.FIRST_INDEX] = level.firstIndex;
      keys[item + ITEM.INDEX_COUNT] = level.indexCount;

      if (lies & ON_EDGE && level.clusters) this.keepVisibleClusters(level, level.clusters);
      if (batch.alphaMode === 'blend' && !castersOnly) this.addBlended(first, tile, box);
    }
  }

  /** Puts in place of the last item one for each run of its clusters that is in view. */
  private keepVisibleClusters({ firstIndex }: Level, { ends, nexts, boxes }: ClusterTree): void {
    const { found } = this;
    const { instances, items } = found;
    const record = (instances.count - 1) * INSTANCE.words;
    let runStart = 0;
    let runEnd = 0;
    for (let node = 1, start = 0; node < ends.length; ) {
      const side = classifyBox(instances.floats, record, boxes, node * BOX);
      if (side === ON_EDGE && nexts[node] > node + 1) {
        node++;
        continue;
      }
      if (side !== OUTSIDE) {
        if (runEnd === 0 || start - runEnd > MAX_BRIDGED_INDICES) {
          if (runEnd > 0) found.repeatLast();
          runStart = start;
        }
        runEnd = ends[node];
        const item = (items.count - 1) * ITEM.WORDS;
        items.words[item + ITEM.FIRST_INDEX] = firstIndex + runStart;
        items.words[item + ITEM.INDEX_COUNT] = runEnd - runStart;
      }
      start = ends[node];
      node = nexts[node];
    }
    if (runEnd === 0) found.cullLast();
  }

  private addBlended(firstItem: number, tile: number, box: Float64Array): void {
    const { blended, instances } = this.found;
    const { floats } = instances;
    for (let item = firstItem; item < instances.count; item++) {
      const row = item * INSTANCE.words + viewZ;
      const at = blended.append();
      blended.words[at] = item;
      blended.words[at + 1] = tile;
      blended.floats[at + 2] =
        floats[row] * box[0] + floats[row + 1] * box[1] + floats[row + 2] * box[2] + floats[row + 3];
      // These flips make a float's bits sort as the float does.
      blended.words[at + 2] ^= (blended.words[at + 2] >> 31) | 0x80000000;
    }
  }
}
