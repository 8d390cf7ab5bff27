/** Aims a scene's shadow map at the part of the view where shadows can fall. */
import { AFFINE, invertAffine, multiplyAffine, transformVector } from '../../math/affine.js';
import { Extent } from '../../math/box.js';
import type { StagedScene } from '../cull/staged-scene.js';
import type { Camera } from '../view/camera.js';
import { Projection } from '../view/projection.js';
import { LightSpace } from './light-space.js';

/** Texels kept free around the fit, for the filter to read. */
const BORDER = 3;

export class ShadowFit {
  /** Orthographic, looking along the light. */
  readonly camera: Camera = { views: new Float64Array(AFFINE), at: 0, projection: new Projection() };
  /** Affine, from the viewer's space to texels of the map. Depth is in texels too. */
  readonly viewToMap = new Float64Array(AFFINE);
  depthRange = 0;

  private readonly space = new LightSpace();
  private readonly viewToLight = new Float64Array(AFFINE);
  private readonly scratch = new Float64Array(AFFINE);
  private readonly point = new Float64Array(3);
  private readonly one = new Extent();
  private readonly receivers = new Extent();
  private readonly casters = new Extent();
  private readonly inView = new Extent();

  constructor(private readonly size: number) {}

  /** Returns false where no shadow can be seen. The viewer's culling must have run. */
  fit(staged: StagedScene, viewer: Camera, towardsLight: Float64Array): boolean {
    const { receivers, casters, inView, one, scratch, space } = this;
    const { views } = this.camera;
    invertAffine(this.viewToLight, viewer.views, viewer.at);
    this.aim(towardsLight, this.viewToLight);
    multiplyAffine(this.viewToLight, 0, views, 0, this.viewToLight, 0);

    space.place(staged, views);
    receivers.reset();
    inView.reset();
    for (let i = 0; i < staged.count; i++) {
      if (!staged.isSeen(i)) continue;
      space.addTo(receivers, i);
      multiplyAffine(scratch, 0, viewer.views, viewer.at, staged.transforms, staged.transformAt(i));
      inView.addBox(staged.box(i), 0, scratch, 0);
    }
    if (receivers.empty) return false;
    this.measureFrustum(viewer.projection);
    if (!one.empty) receivers.intersect(one);

    let nearest = receivers.max[2];
    casters.reset();
    for (let i = 0; i < staged.count; i++) {
      if (staged.meshes[i].levels[0].batch.topology !== 'triangles') continue;
      one.reset();
      space.addTo(one, i);
      // Whatever lies between the receivers and the light counts, in view or not.
      const top = one.max[2];
      one.min[2] = -Infinity;
      one.intersect(receivers);
      if (one.empty) continue;
      if (top > nearest) nearest = top;
      space.narrow(one, i, staged, one.max[0] - one.min[0] > (receivers.max[0] - receivers.min[0]) / 4);
      casters.add(one);
    }
    return !casters.empty && this.frame(receivers.min[2], nearest);
  }

  /** The light's view: axes that follow the world's, so that turning the viewer does not turn the texels. */
  private aim(towardsLight: Float64Array, viewerToWorld: Float64Array): void {
    const { views } = this.camera;
    const length = Math.sqrt(towardsLight[0] ** 2 + towardsLight[1] ** 2 + towardsLight[2] ** 2);
    const x = towardsLight[0] / length;
    const y = towardsLight[1] / length;
    const z = towardsLight[2] / length;
    // The shortest turn from the nearer pole of Y.
    const pole = y < 0 ? -1 : 1;
    const bend = 1 / (1 + pole * y);
    views[0] = 1 - x * x * bend;
    views[1] = -pole * x;
    views[2] = -x * z * bend;
    views[4] = pole * x * z * bend;
    views[5] = z;
    views[6] = pole * (z * z * bend - 1);
    views[8] = x;
    views[9] = y;
    views[10] = z;
    for (let row = 0; row < AFFINE; row += 4) {
      views[row + 3] =
        -views[row] * viewerToWorld[3] - views[row + 1] * viewerToWorld[7] - views[row + 2] * viewerToWorld[11];
    }
  }

  /** Leaves in `one` the light-space extent of the viewer's frustum, between the depths at which it sees anything. */
  private measureFrustum({ rows, perspective }: Projection): void {
    const { one, point, inView } = this;
    one.reset();
    for (let corner = 0; corner < 8; corner++) {
      const z = corner & 4 ? inView.min[2] : perspective ? Math.min(inView.max[2], 0) : inView.max[2];
      const w = rows[14] * z + rows[15];
      const x = (corner & 1 ? w : -w) - rows[2] * z - rows[3];
      const y = (corner & 2 ? w : -w) - rows[6] * z - rows[7];
      const area = rows[0] * rows[5] - rows[1] * rows[4];
      point[0] = (x * rows[5] - y * rows[1]) / area;
      point[1] = (y * rows[0] - x * rows[4]) / area;
      point[2] = z;
      transformVector(point, this.viewToLight, 0, point, 1);
      one.addPoint(point, 0);
    }
  }

  /** Sets the projection and `viewToMap` to a square around the casters. */
  private frame(farthest: number, nearest: number): boolean {
    const { size, scratch } = this;
    const { min, max } = this.casters;
    const texel = Math.max(max[0] - min[0], max[1] - min[1]) / (size - 2 * BORDER);
    if (!(texel > 0 && texel < Infinity)) return false;
    const centerX = (min[0] + max[0]) / 2 / texel;
    const centerY = (min[1] + max[1]) / 2 / texel;
    const floor = farthest / texel - 1;
    this.depthRange = (nearest - farthest) / texel + 2;

    const { rows } = this.camera.projection;
    rows[0] = rows[5] = 2 / (size * texel);
    rows[3] = (-2 * centerX) / size;
    rows[7] = (-2 * centerY) / size;
    rows[10] = 1 / (this.depthRange * texel);
    rows[11] = -floor / this.depthRange;
    rows[15] = 1;
    this.camera.projection.derive();

    scratch.fill(0);
    scratch[0] = scratch[10] = 1 / texel;
    scratch[5] = -1 / texel;
    scratch[3] = size / 2 - centerX;
    scratch[7] = size / 2 + centerY;
    scratch[11] = -floor;
    multiplyAffine(this.viewToMap, 0, scratch, 0, this.viewToLight, 0);
    return true;
  }
}
