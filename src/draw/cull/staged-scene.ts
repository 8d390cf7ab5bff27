import type { JointBoxes, Mesh } from '../../assets/mesh.js';
import type { Stream } from '../../gpu/stream.js';
import { AFFINE, copyAffineFromFloats, multiplyAffine } from '../../math/affine.js';
import { withRoom } from '../../math/arrays.js';
import { BOX, Extent } from '../../math/box.js';
import { FlatMesh } from '../../scene/flat-mesh.js';
import type { FlatScene } from '../../scene/flat-scene.js';
import type { Scene } from '../../scene/scene.js';
import type { AtlasContents } from './atlas-contents.js';
import type { Kernel } from './kernel.js';
import { Candidate, NONE } from './records.js';

/** Each mesh that the scene at hand shows, in world space, and staged for the kernel. */
export class StagedScene {
  /** The first words of what is staged. */
  candidatesAt = 0;
  flatMeshAt = 0;
  private nextFlatMeshAt = 0;
  private matricesAt = 0;
  private posedAt = 0;
  private seenAt = 0;

  private scene!: Scene;
  private flatScene!: FlatScene;
  private affine = new Float64Array(0);
  private isMultiplied = false;
  private readonly posedBoxes: Float64Array[] = [];
  private readonly extent = new Extent();

  constructor(private readonly kernel: Kernel) {}

  get meshes(): readonly Mesh[] {
    return this.flatScene.meshes;
  }

  get count(): number {
    return this.flatScene.meshes.length;
  }

  /** The nodes' own matrices place all meshes, so the kernel needs no `transforms`. */
  get isFlat(): boolean {
    return this.flatScene.products.length === 0;
  }

  /** The affine transforms to world space: first each node's, then those of meshes that lie elsewhere than their node. */
  get transforms(): Float64Array {
    if (!this.isMultiplied) this.multiply();
    return this.affine;
  }

  /** A mesh's box in its own space, as posed. */
  box(index: number): Float64Array {
    const mesh = this.meshes[index];
    return mesh.jointBoxes ? this.posedBoxes[index] : mesh.box;
  }

  transformAt(index: number): number {
    return this.kernel.ints[this.flatMeshAt + index * FlatMesh.Words + FlatMesh.Transform];
  }

  isFaded(index: number): boolean {
    return this.kernel.ints[this.flatMeshAt + index * FlatMesh.Words + FlatMesh.Faded] !== 0;
  }

  /** Whether the viewer sees a mesh. It holds until the culling of shadow casters. */
  isSeen(index: number): boolean {
    return this.kernel.ints[this.seenAt + index] !== NONE;
  }

  /** Makes room for any scene of an atlas. */
  begin({ records, mostMeshes, mostTransforms }: AtlasContents): void {
    const { kernel } = this;
    this.nextFlatMeshAt = kernel.allocate(records.length);
    kernel.ints.set(records, this.nextFlatMeshAt);
    this.matricesAt = kernel.allocate(mostTransforms * 2);
    this.posedAt = kernel.allocate(mostMeshes * BOX);
    this.seenAt = kernel.allocate(mostMeshes);
    this.candidatesAt = kernel.allocate(mostMeshes * Candidate.Words);
    kernel.exports.stage(this.matricesAt, this.posedAt, this.seenAt, this.candidatesAt);
    this.affine = withRoom(this.affine, mostTransforms);
  }

  /**
   * Moves on to the next scene of the contents.
   * @param joints Gains the palette of each skinned instance.
   */
  gather(scene: Scene, flatScene: FlatScene, joints: Stream): void {
    const { kernel } = this;
    this.scene = scene;
    this.flatScene = flatScene;
    this.isMultiplied = false;
    this.flatMeshAt = this.nextFlatMeshAt;
    this.nextFlatMeshAt += flatScene.meshes.length * FlatMesh.Words;
    if (this.isFlat) kernel.floats.set(scene.transformations(), this.matricesAt);
    else kernel.doubles.set(this.transforms.subarray(0, flatScene.transformsEnd), this.matricesAt / 2);
    if (flatScene.rigged.length > 0) this.poseAll(joints);
  }

  private multiply(): void {
    const { affine } = this;
    const { tree, matrices } = this.scene;
    const { products } = this.flatScene;
    for (let node = 0; node < tree.end; node++) copyAffineFromFloats(affine, node * AFFINE, matrices, node * 16);
    for (let i = 0; i < products.length; i++) {
      const { to, outer, inner } = products[i];
      multiplyAffine(affine, to, affine, outer, inner ?? affine, inner ? 0 : to);
    }
    this.isMultiplied = true;
  }

  private poseAll(joints: Stream): void {
    const { meshes, rigged } = this.flatScene;
    for (let i = 0; i < rigged.length; i++) {
      const { node, rig, first, end } = rigged[i];
      const palette = this.scene.poses[node]?.paletteFor(rig) ?? rig.restPalette;
      for (let index = first; index < end; index++) {
        const { jointBoxes } = meshes[index];
        if (jointBoxes) this.pose(index, jointBoxes, palette);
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
    this.kernel.floats.set(this.posedBoxes[index], this.posedAt + index * BOX);
  }
}
