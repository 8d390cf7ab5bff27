import { AFFINE, multiplyAffine, transformVector } from '../../math/affine.js';
import { BOX, Extent, UNIT_BOX } from '../../math/box.js';
import type { Casters } from './casters.js';
import { aim, type ShadowCamera } from './shadow-camera.js';
import type { ViewFrustum } from './view-frustum.js';

/** A flat map cannot hold a hemisphere. Light that leaves further from the axis than this is not shadowed. */
const MAX_ANGLE = (80 * Math.PI) / 180;
/** The near plane, as a share of the distance to the nearest caster's far side. */
const NEAR_SHARE = 1e-3;

/** Aims a spot light's map at the casters in its cone that lie before something that the view sees. */
export class SpotFit {
  /** Affine, from the world to the light's space. */
  private readonly view = new Float64Array(AFFINE);
  private readonly shape = new Float64Array(AFFINE);
  private readonly box = new Float64Array(BOX);
  private readonly point = new Float64Array(3);
  private readonly region = new Extent();
  /** The next three extents hold x and y over the distance along the axis, and that distance. */
  private readonly fitted = new Extent();
  private readonly caster = new Extent();
  private readonly receivers = new Extent();
  private readonly slice = new Extent();

  constructor(
    private readonly camera: ShadowCamera,
    private readonly casters: Casters,
    private readonly frustum: ViewFrustum,
  ) {}

  /**
   * Returns false where no shadow can be seen.
   * @param axis The unit vector along which the light travels.
   */
  fit(position: Float64Array, axis: Float64Array, outerAngle: number): boolean {
    const { camera, casters, frustum, view, shape, point, region, fitted, caster, receivers } = this;
    aim(view, -axis[0], -axis[1], -axis[2]);
    transformVector(point, view, 0, position, 0);
    for (let row = 0; row < 3; row++) view[row * 4 + 3] = -point[row];
    const spread = Math.tan(Math.min(outerAngle, MAX_ANGLE));
    casters.setLight(position, true);
    fitted.reset();
    let [triangles, pixel, reach] = [0, Infinity, Infinity];
    for (let index = 0; index < casters.count; index++) {
      casters.findReceivers(region, index);
      if (region.empty || !frustum.measure(region)) continue;
      frustum.bound(this.slice, frustum.nearest, frustum.farthest);
      region.intersect(this.slice);
      if (region.empty) continue;
      region.writeBox(this.box, 0);
      this.project(receivers, this.box, view, spread);
      multiplyAffine(shape, 0, view, 0, casters.shapes, index * AFFINE);
      this.project(caster, UNIT_BOX, shape, spread);
      const distance = caster.max[2];
      receivers.min[2] = 0;
      caster.intersect(receivers);
      if (caster.empty) continue;
      fitted.add(caster);
      triangles += casters.triangles[index];
      reach = Math.min(reach, distance);
      region.reset();
      casters.addTo(region, index);
      if (frustum.measure(region)) pixel = Math.min(pixel, frustum.pixelSize(frustum.nearest) / distance);
    }
    const finestTexel = camera.finestTexel(triangles, pixel < Infinity ? pixel : 0);
    return !fitted.empty && camera.setPerspective(view, fitted, finestTexel, NEAR_SHARE * reach);
  }

  /** Sets `out` around what the light sees of a box, within a square about the cone. */
  private project(out: Extent, box: Float64Array, toLight: Float64Array, spread: number): void {
    const { point } = this;
    out.reset();
    for (let corner = 0; corner < 8; corner++) {
      for (let axis = 0; axis < 3; axis++) point[axis] = box[axis] + ((corner >> axis) & 1 ? 1 : -1) * box[3 + axis];
      transformVector(point, toLight, 0, point, 1);
      point[2] = -point[2];
      for (let axis = 0; axis < 2; axis++) point[axis] /= point[2];
      out.addPoint(point, 0);
    }
    // A box that reaches behind the light may lie in any direction.
    const surrounds = out.min[2] <= 0;
    for (let axis = 0; axis < 2; axis++) {
      out.min[axis] = surrounds ? -spread : Math.max(out.min[axis], -spread);
      out.max[axis] = surrounds ? spread : Math.min(out.max[axis], spread);
    }
  }
}
