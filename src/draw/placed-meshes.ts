import type { Mesh } from '../assets/mesh.js';
import type { Rig } from '../assets/rig.js';
import { AFFINE, affineFromMat4, copyAffine, multiplyAffine } from '../math/affine.js';
import { withRoom } from '../math/arrays.js';
import { BOX, Extent } from '../math/box.js';
import { restyles } from '../scene/looks.js';
import { NONE } from '../scene/node-tree.js';
import type { Scene } from '../scene/scene.js';
import type { Stream } from './stream.js';

export const UNSEEN = -1;

/** One scene, flattened: each mesh that is shown, in world space. It is filled anew for each scene and frame. */
export class PlacedMeshes {
  count = 0;
  /** Some look has to be read by the shaders. */
  restyled = false;
  /** Affine, by node. */
  nodeTransforms = new Float64Array(0);

  // By mesh.
  readonly meshes: Mesh[] = [];
  transforms = new Float64Array(0);
  /** In the mesh's own space, as posed. */
  boxes = new Float64Array(0);
  nodes = new Uint32Array(0);
  firstJoints = new Uint32Array(0);
  /** The level of detail that the camera drew, or `UNSEEN`. */
  seenLevels = new Int32Array(0);

  private shown = new Uint8Array(0);
  private readonly posed = new Extent();

  /** @param joints Gains the palette of each skinned instance. */
  gather(scene: Scene, joints: Stream): void {
    const { tree, matrices, looks } = scene;
    this.count = 0;
    this.restyled = false;
    if (this.shown.length < tree.end) {
      this.shown = withRoom(this.shown, tree.end);
      this.nodeTransforms = withRoom(this.nodeTransforms, this.shown.length * AFFINE);
    }
    const { nodeTransforms, shown } = this;
    for (let root = 0; root < tree.end; root++) {
      if (tree.parentOf(root) !== NONE) continue;
      for (let node = root; node !== NONE; node = tree.next(node, root)) {
        const at = node * AFFINE;
        affineFromMat4(nodeTransforms, at, matrices, node * 16);
        shown[node] = looks[node].visible ? 1 : 0;
        if (node !== root) {
          const parent = tree.parentOf(node);
          multiplyAffine(nodeTransforms, at, nodeTransforms, parent * AFFINE, nodeTransforms, at);
          shown[node] &= shown[parent];
        }
        if (shown[node]) this.addInstance(scene, node, joints);
      }
    }
  }

  private addInstance(scene: Scene, node: number, joints: Stream): void {
    const template = scene.templates[node];
    if (!template) return;
    const { placements, rig } = template.shape;
    const bake = scene.bakes[node];
    const firstJoint = joints.count;
    const palette = rig && appendPalette(joints, scene, node, rig);
    this.restyled ||= restyles(scene.looks[node]);
    if (this.nodes.length < this.count + placements.length) this.grow(this.count + placements.length);

    const { transforms, boxes } = this;
    for (let i = 0; i < placements.length; i++) {
      const { mesh, transform } = placements[i];
      const index = this.count++;
      const at = index * AFFINE;
      copyAffine(transforms, at, this.nodeTransforms, node * AFFINE);
      if (bake) multiplyAffine(transforms, at, transforms, at, bake, 0);
      if (transform) multiplyAffine(transforms, at, transforms, at, transform, 0);
      this.meshes[index] = mesh;
      this.nodes[index] = node;
      this.firstJoints[index] = firstJoint;
      this.seenLevels[index] = UNSEEN;

      if (palette && mesh.jointBoxes) {
        const { entries, boxes: jointBoxes } = mesh.jointBoxes;
        this.posed.reset();
        for (let j = 0; j < entries.length; j++) this.posed.addBox(jointBoxes, j * BOX, palette, entries[j] * AFFINE);
        this.posed.writeBox(boxes, index * BOX);
      } else {
        for (let j = 0; j < BOX; j++) boxes[index * BOX + j] = mesh.box[j];
      }
    }
  }

  private grow(count: number): void {
    this.nodes = withRoom(this.nodes, count);
    const capacity = this.nodes.length;
    this.transforms = withRoom(this.transforms, capacity * AFFINE);
    this.boxes = withRoom(this.boxes, capacity * BOX);
    this.firstJoints = withRoom(this.firstJoints, capacity);
    this.seenLevels = withRoom(this.seenLevels, capacity);
  }
}

function appendPalette(joints: Stream, scene: Scene, node: number, rig: Rig): Float64Array {
  const palette = scene.poses[node]?.paletteFor(rig) ?? rig.restPalette;
  const at = joints.append(rig.entryCount);
  joints.floats.set(palette, at);
  return palette;
}
