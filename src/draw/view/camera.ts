import { checkNumbers } from '../../api/checks.js';
import type { ClipDepth, Mat4 } from '../../api/types.js';
import { AFFINE, copyAffine, invertAffine, multiplyAffine, toAffine } from '../../math/affine.js';
import type { Rider, Scene } from '../../scene/scene.js';
import { Projection } from './projection.js';

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

export interface Camera {
  /** Holds the camera's affine view transform, from `at`. */
  readonly views: Float64Array;
  readonly at: number;
  projection: Projection;
}

/** What ties a camera to a node. */
interface Mount extends Rider {
  readonly scene: Scene;
  /** The affine view transform from the node's space. */
  readonly view: Float64Array;
}

const nodeToWorld = new Float64Array(AFFINE);
const worldToNode = new Float64Array(AFFINE);

/** A sensor's cameras, by scene. Those with equal matrices share a `Projection`, which is checked and uploaded once. */
export class Cameras {
  readonly all: Camera[];
  private readonly mounts = new Map<number, Mount>();
  private lastProjection: Projection;

  constructor(
    count: number,
    private readonly clipDepth: ClipDepth,
  ) {
    const views = new Float64Array(count * AFFINE);
    const projection = new Projection().set(IDENTITY, clipDepth);
    projection.users = count;
    this.lastProjection = projection;
    this.all = Array.from({ length: count }, (_, index) => ({ views, at: index * AFFINE, projection }));
    for (const { at } of this.all) copyAffine(views, at, IDENTITY, 0);
  }

  /** @param matrix The projection, or `undefined` to keep it. */
  update(scene: Scene, matrix: Mat4 | undefined, view: Mat4, node: number | undefined): void {
    const camera = this.all[scene.index];
    const keepsProjection = matrix === undefined || camera.projection.matches(matrix);
    if (!keepsProjection) checkNumbers('projection', matrix, 16);
    checkNumbers('view', view, 16);
    if (node !== undefined) this.mount(scene, scene.checkNode('node', node), view);
    else if (this.mounts.size > 0) this.unmount(scene.index);
    if (!keepsProjection) this.changeProjection(camera, matrix);
    copyAffine(camera.views, camera.at, view, 0);
    moveToAnchor(camera);
    this.lastProjection = camera.projection;
  }

  /** Brings the cameras that ride on nodes to where those are now. */
  followNodes(): void {
    for (const mount of this.mounts.values()) this.follow(mount);
  }

  release(): void {
    for (const index of this.mounts.keys()) this.unmount(index);
  }

  private follow({ scene, node, view }: Mount): void {
    const camera = this.all[scene.index];
    scene.worldTransform(nodeToWorld, node);
    invertAffine(worldToNode, nodeToWorld, 0);
    multiplyAffine(camera.views, camera.at, view, 0, worldToNode, 0);
    moveToAnchor(camera);
  }

  private mount(scene: Scene, node: number, view: Mat4): void {
    const kept = this.mounts.get(scene.index);
    if (kept?.node === node) {
      copyAffine(kept.view, 0, view, 0);
      return;
    }
    this.unmount(scene.index);
    const dismount = (): void => {
      this.follow(mount);
      this.unmount(scene.index);
    };
    const mount: Mount = { scene, node, view: toAffine(view), dismount };
    this.mounts.set(scene.index, mount);
    scene.riders.push(mount);
  }

  private unmount(index: number): void {
    const mount = this.mounts.get(index);
    mount?.scene.riders.splice(mount.scene.riders.indexOf(mount), 1);
    this.mounts.delete(index);
  }

  private changeProjection(camera: Camera, matrix: Mat4): void {
    const { lastProjection, clipDepth } = this;
    const isShared = --camera.projection.users > 0;
    camera.projection = lastProjection.matches(matrix)
      ? lastProjection
      : (isShared ? new Projection() : camera.projection).set(matrix, clipDepth);
    camera.projection.users++;
  }
}

/** Moves the origin of a view that was just written to its projection's anchor. */
export function moveToAnchor({ views, at, projection: { anchor } }: Camera): void {
  if (anchor) for (let row = 0; row < 3; row++) views[at + row * 4 + 3] -= anchor[row];
}
