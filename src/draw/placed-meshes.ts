import type { JointBoxes, Mesh } from '../assets/mesh.js';
import { AFFINE, copyAffineFromFloats, multiplyAffine } from '../math/affine.js';
import { withRoom } from '../math/arrays.js';
import { BOX, Extent } from '../math/box.js';
import { type Outline, SHOWN } from '../scene/outline.js';
import type { Scene } from '../scene/scene.js';
import type { Stream } from './stream.js';

/** Each mesh that one scene shows, in world space. It is filled anew for each scene and frame. */
export class PlacedMeshes {
  /** These two are the outline's. */
  meshes: readonly Mesh[] = [];
  shown: readonly number[] = [];
  /** Affine: first each node's, then those of meshes that lie elsewhere than their node. */
  transforms = new Float64Array(0);
  /** By mesh: the level of detail that the camera drew, plus 1; or 0 where it is out of view. */
  seenLevels = new Uint8Array(0);
  /** By mesh, where it is skinned: its first entry in the frame's joint palette. */
  firstJoints = new Uint32Array(0);

  private readonly posedBoxes: Float64Array[] = [];
  private readonly extent = new Extent();

  get count(): number {
    return this.meshes.length;
  }

  /** In the mesh's own space, as posed. */
  box(index: number): Float64Array {
    const mesh = this.meshes[index];
    return mesh.jointBoxes ? this.posedBoxes[index] : mesh.box;
  }

  transformAt(index: number): number {
    return this.shown[index * SHOWN.NUMBERS + SHOWN.TRANSFORM];
  }

  isSeen(index: number): boolean {
    return this.seenLevels[index] > 0;
  }

  /** @param joints Gains the palette of each skinned instance. */
  gather({ tree, matrices, poses }: Scene, outline: Outline, joints: Stream): void {
    const { meshes, products, rigged, transformsEnd } = outline;
    this.meshes = meshes;
    this.shown = outline.shown;
    if (this.transforms.length < transformsEnd) this.transforms = withRoom(this.transforms, transformsEnd);
    if (this.seenLevels.length < meshes.length) {
      this.seenLevels = withRoom(this.seenLevels, meshes.length);
      this.firstJoints = withRoom(this.firstJoints, meshes.length);
    }

    const { transforms } = this;
    for (let node = 0, { end } = tree; node < end; node++)
      copyAffineFromFloats(transforms, node * AFFINE, matrices, node * 16);
    for (let i = 0; i < products.length; i++) {
      const { to, outer, inner } = products[i];
      multiplyAffine(transforms, to, transforms, outer, inner ?? transforms, inner ? 0 : to);
    }
    for (let i = 0; i < rigged.length; i++) {
      const { node, rig, first, end } = rigged[i];
      const palette = poses[node]?.paletteFor(rig) ?? rig.restPalette;
      for (let index = first; index < end; index++) {
        const { jointBoxes } = meshes[index];
        if (jointBoxes) this.pose(index, jointBoxes, palette);
        this.firstJoints[index] = joints.count;
      }
      joints.appendFloats(palette);
    }
  }

  private pose(index: number, { entries, boxes }: JointBoxes, palette: Float64Array): void {
    const { extent } = this;
    extent.reset();
    for (let i = 0; i < entries.length; i++) extent.addBox(boxes, i * BOX, palette, entries[i] * AFFINE);
    this.posedBoxes[index] ??= new Float64Array(BOX);
    extent.writeBox(this.posedBoxes[index], 0);
  }
}
