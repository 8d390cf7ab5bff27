import { checkNumbers } from '../../api/checks.js';
import type { ClipDepth, Mat4 } from '../../api/types.js';
import { AFFINE, copyAffine } from '../../math/affine.js';
import { Projection } from './projection.js';

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

export interface Camera {
  /** Holds its affine view transform, from `at`. */
  readonly views: Float64Array;
  readonly at: number;
  projection: Projection;
}

/** A sensor's cameras. They mostly have one projection, and then share a projection: it is checked and uploaded once. */
export class Cameras {
  readonly all: Camera[];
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

  update(index: number, matrix: Mat4, view: Mat4): void {
    const camera = this.all[index];
    const keepsProjection = camera.projection.matches(matrix);
    if (!keepsProjection) checkNumbers('projection', matrix, 16);
    copyAffine(camera.views, camera.at, checkNumbers('view', view, 16), 0);
    if (!keepsProjection) this.changeProjection(camera, matrix);
    const { views, at, projection } = camera;
    if (projection.anchor) for (let row = 0; row < 3; row++) views[at + row * 4 + 3] -= projection.anchor[row];
    this.lastProjection = projection;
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
