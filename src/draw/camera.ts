import { checkNumbers } from '../api/checks.js';
import type { ClipDepth, Mat4 } from '../api/types.js';
import { AFFINE, copyAffine } from '../math/affine.js';
import { Lens } from './lens.js';

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

export interface Camera {
  /** Holds its affine view transform, from `at`. */
  readonly views: Float64Array;
  readonly at: number;
  lens: Lens;
}

/** A sensor's cameras. They mostly have one projection, and then share a lens: it is checked and uploaded once. */
export class Cameras {
  readonly all: Camera[];
  private lastLens: Lens;

  constructor(
    count: number,
    private readonly clipDepth: ClipDepth,
  ) {
    const views = new Float64Array(count * AFFINE);
    const lens = new Lens().set(IDENTITY, clipDepth);
    lens.users = count;
    this.lastLens = lens;
    this.all = Array.from({ length: count }, (_, index) => ({ views, at: index * AFFINE, lens }));
    for (const { at } of this.all) copyAffine(views, at, IDENTITY, 0);
  }

  update(index: number, projection: Mat4, view: Mat4): void {
    const camera = this.all[index];
    const keepsLens = camera.lens.matches(projection);
    if (!keepsLens) checkNumbers('projection', projection, 16);
    copyAffine(camera.views, camera.at, checkNumbers('view', view, 16), 0);
    if (!keepsLens) this.changeLens(camera, projection);
    const { views, at, lens } = camera;
    if (lens.anchor) for (let row = 0; row < 3; row++) views[at + row * 4 + 3] -= lens.anchor[row];
    this.lastLens = lens;
  }

  private changeLens(camera: Camera, projection: Mat4): void {
    const { lastLens, clipDepth } = this;
    const isShared = --camera.lens.users > 0;
    camera.lens = lastLens.matches(projection)
      ? lastLens
      : (isShared ? new Lens() : camera.lens).set(projection, clipDepth);
    camera.lens.users++;
  }
}
