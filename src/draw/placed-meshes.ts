import type { JointBoxes, Mesh } from '../assets/mesh.js';
import type { Shape } from '../assets/template.js';
import { AFFINE, affineFromMat4, multiplyAffine } from '../math/affine.js';
import { withRoom } from '../math/arrays.js';
import { BOX, Extent } from '../math/box.js';
import { restyles } from '../scene/looks.js';
import { NONE } from '../scene/node-tree.js';
import type { Scene } from '../scene/scene.js';
import { Stream } from './stream.js';

/** The words of a placed mesh. */
export const PLACED = {
  NODE: 0,
  /** Its offset in `transforms`. */
  TRANSFORM: 1,
  /** In the frame's joint palette. */
  FIRST_JOINT: 2,
  /** The level of detail that the camera drew, plus 1; or 0 where it is out of view. */
  SEEN: 3,
  WORDS: 4,
} as const;

/** One scene, flattened: each mesh that is shown, in world space. It is filled anew for each scene and frame. */
export class PlacedMeshes {
  readonly records = new Stream(PLACED.WORDS);
  readonly meshes: Mesh[] = [];
  /** Affine: first each node's, then those of meshes that lie elsewhere than their node. */
  transforms = new Float64Array(0);
  /** Some look has to be read by the shaders. */
  restyled = false;

  private transformsEnd = 0;
  private shown = new Uint8Array(0);
  private readonly posedBoxes: Float64Array[] = [];
  private readonly extent = new Extent();

  get count(): number {
    return this.records.count;
  }

  /** In the mesh's own space, as posed. */
  box(index: number): Float64Array {
    const mesh = this.meshes[index];
    return mesh.jointBoxes ? this.posedBoxes[index] : mesh.box;
  }

  transformAt(index: number): number {
    return this.records.words[index * PLACED.WORDS + PLACED.TRANSFORM];
  }

  isSeen(index: number): boolean {
    return this.records.words[index * PLACED.WORDS + PLACED.SEEN] > 0;
  }

  /** @param joints Gains the palette of each skinned instance. */
  gather(scene: Scene, joints: Stream): void {
    const { tree, matrices, looks, templates } = scene;
    this.records.count = 0;
    this.restyled = false;
    this.transformsEnd = 0;
    this.takeTransforms(tree.end);
    if (this.shown.length < tree.end) this.shown = withRoom(this.shown, tree.end);

    const { shown } = this;
    for (let root = 0; root < tree.end; root++) {
      if (tree.parentOf(root) !== NONE) continue;
      for (let node = root; node !== NONE; node = tree.next(node, root)) {
        const { transforms } = this;
        const at = node * AFFINE;
        affineFromMat4(transforms, at, matrices, node * 16);
        shown[node] = looks[node].visible ? 1 : 0;
        if (node !== root) {
          const parent = tree.parentOf(node);
          multiplyAffine(transforms, at, transforms, parent * AFFINE, transforms, at);
          shown[node] &= shown[parent];
        }
        const template = templates[node];
        if (template && shown[node]) this.addInstance(scene, node, template.shape, joints);
      }
    }
  }

  private addInstance(scene: Scene, node: number, { placements, rig }: Shape, joints: Stream): void {
    const { records } = this;
    const bake = scene.bakes[node];
    const baked = bake ? this.compose(node * AFFINE, bake) : node * AFFINE;
    const firstJoint = joints.count;
    const palette = rig && (scene.poses[node]?.paletteFor(rig) ?? rig.restPalette);
    if (palette) joints.appendFloats(palette);
    this.restyled ||= restyles(scene.looks[node]);

    for (let i = 0; i < placements.length; i++) {
      const { mesh, transform } = placements[i];
      if (palette && mesh.jointBoxes) this.pose(records.count, mesh.jointBoxes, palette);
      this.meshes[records.count] = mesh;
      const at = records.append();
      const { words } = records;
      words[at + PLACED.NODE] = node;
      words[at + PLACED.TRANSFORM] = transform ? this.compose(baked, transform) : baked;
      words[at + PLACED.FIRST_JOINT] = firstJoint;
      words[at + PLACED.SEEN] = 0;
    }
  }

  private pose(index: number, { entries, boxes }: JointBoxes, palette: Float64Array): void {
    const { extent } = this;
    extent.reset();
    for (let i = 0; i < entries.length; i++) extent.addBox(boxes, i * BOX, palette, entries[i] * AFFINE);
    this.posedBoxes[index] ??= new Float64Array(BOX);
    extent.writeBox(this.posedBoxes[index], 0);
  }

  private compose(outer: number, inner: Float64Array): number {
    const at = this.takeTransforms(1);
    multiplyAffine(this.transforms, at, this.transforms, outer, inner, 0);
    return at;
  }

  private takeTransforms(count: number): number {
    const at = this.transformsEnd;
    this.transformsEnd += count * AFFINE;
    if (this.transformsEnd > this.transforms.length) this.transforms = withRoom(this.transforms, this.transformsEnd);
    return at;
  }
}
