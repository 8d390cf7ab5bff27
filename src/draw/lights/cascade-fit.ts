import { AFFINE, multiplyAffine } from '../../math/affine.js';
import { BOX, Extent, UNIT_BOX } from '../../math/box.js';
import type { Casters } from './casters.js';
import { aim, type ShadowCamera } from './shadow-camera.js';
import type { ViewFrustum } from './view-frustum.js';

const MAX_CASCADES = 6;
/** One map serves all the remaining depths if its texels span no more pixels than this at the nearest of them. */
const MAX_TEXEL = 2;
const MAX_DENSE_TEXEL = 3;
/** A cascade ends at up to this many times the depth at which it starts, or at the greater ratio if cascades run out. */
const RATIO = 3;
const MAX_RATIO = 4;
/** The depth that a cascade is made for is at most this many times its nearest. */
const MAX_FOCUS = 3;
/**
 * The box of a room or a terrain holds the camera, and so does not tell how near the surface is. The surface is taken
 * to be this share of the box's farthest depth away, or this many metres if that is less.
 */
const NEAR_SHARE = 1 / 8;
const NEAR_METRES = 1;

/** One caster, and where its shadow may be seen. */
class Shadow {
  /** The caster's extent, in the light's space. */
  readonly caster = new Extent();
  /** The region that the shadow reaches, in world space. */
  readonly region = new Extent();
  nearest = 0;
  farthest = 0;
  triangles = 0;
  /** The caster's depth, or 0 for one that is too large to have a single depth. */
  depth = 0;
}

/** Splits the depths at which a view sees a directional light's shadows among as few maps as keep them sharp. */
export class CascadeFit {
  /** The depth at which the current cascade gives way to the next. It is infinite for the last. */
  end = 0;
  private cascades = 0;
  private readonly shadows: Shadow[] = [];
  private count = 0;
  private triangles = 0;
  /** Affine, from the world to the light's space. */
  private readonly axes = new Float64Array(AFFINE);
  private readonly shape = new Float64Array(AFFINE);
  private readonly box = new Float64Array(BOX);
  private readonly fitted = new Extent();
  private readonly slice = new Extent();
  private readonly part = new Extent();

  constructor(
    private readonly camera: ShadowCamera,
    private readonly casters: Casters,
    private readonly frustum: ViewFrustum,
  ) {}

  /** @param towardsLight A unit vector. */
  begin(towardsLight: Float64Array): void {
    const { casters, frustum, shadows, part, shape } = this;
    aim(this.axes, towardsLight[0], towardsLight[1], towardsLight[2]);
    casters.setLight(towardsLight, false);
    this.end = -Infinity;
    this.cascades = 0;
    this.count = 0;
    for (let index = 0; index < casters.count; index++) {
      shadows[this.count] ??= new Shadow();
      const shadow = shadows[this.count];
      casters.findReceivers(shadow.region, index);
      if (shadow.region.empty) continue;
      part.reset();
      casters.addTo(part, index);
      if (!narrowToShadow(shadow.region, part, towardsLight) || !frustum.measure(shadow.region)) continue;
      multiplyAffine(shape, 0, this.axes, 0, casters.shapes, index * AFFINE);
      shadow.caster.reset();
      shadow.caster.addBox(UNIT_BOX, 0, shape, 0);
      shadow.nearest = frustum.nearest;
      shadow.farthest = frustum.farthest;
      shadow.triangles = casters.triangles[index];
      const depth = frustum.depthOfCenter(part);
      shadow.depth = depth > part.size ? depth : 0;
      this.count++;
    }
  }

  /** Aims the camera at the next cascade, or returns false where no shadow is left. */
  next(): boolean {
    const { camera, frustum, shadows, fitted } = this;
    while (this.end < Infinity) {
      const start = this.end;
      let [nearest, farthest] = [Infinity, -Infinity];
      for (let i = 0; i < this.count; i++) {
        const shadow = shadows[i];
        if (shadow.farthest <= start) continue;
        const guess = frustum.perspective ? Math.min(NEAR_SHARE * shadow.farthest, NEAR_METRES) : -Infinity;
        nearest = Math.min(nearest, Math.max(shadow.nearest, guess, start));
        farthest = Math.max(farthest, shadow.farthest);
      }
      this.end = Infinity;
      if (!this.fit(start, Infinity)) return false;

      if (frustum.perspective) nearest = this.focusDepth(start, nearest);
      const pixel = frustum.pixelSize(nearest);
      const coarseness =
        camera.texelFor(fitted) / ((camera.isDense(this.triangles) ? MAX_DENSE_TEXEL : MAX_TEXEL) * pixel);
      const left = MAX_CASCADES - this.cascades++;
      const split = coarseness > 1 ? this.splitDepth(nearest, farthest, coarseness, left) : Infinity;
      if (split < farthest) {
        this.end = split;
        if (!this.fit(start, split)) continue;
      }
      if (camera.setOrthographic(this.axes, fitted, camera.finestTexel(this.triangles, pixel))) return true;
    }
    return false;
  }

  /** The depth to make a cascade sharp for: its nearest, or for dense casters, that at which their triangles lie. */
  private focusDepth(start: number, nearest: number): number {
    let triangles = 0;
    let sum = 0;
    for (let i = 0; i < this.count; i++) {
      const shadow = this.shadows[i];
      if (shadow.farthest <= start || shadow.nearest > RATIO * nearest) continue;
      triangles += shadow.triangles;
      sum += shadow.triangles * Math.max(shadow.depth, nearest);
    }
    return this.camera.isDense(triangles) ? Math.min(sum / triangles, MAX_FOCUS * nearest) : nearest;
  }

  private splitDepth(nearest: number, farthest: number, coarseness: number, cascadesLeft: number): number {
    const ratio = this.frustum.pixelSize(farthest) / this.frustum.pixelSize(nearest);
    const wanted = this.frustum.perspective ? Math.log(ratio) / Math.log(RATIO) : coarseness;
    const parts = Math.min(Math.ceil(wanted), cascadesLeft);
    if (!(parts > 1)) return Infinity;
    const share = ratio > 1 ? (Math.min(ratio ** (1 / parts), MAX_RATIO) - 1) / (ratio - 1) : 1 / parts;
    return nearest + share * (farthest - nearest);
  }

  /** Sets `fitted` around the shadows that are seen between two depths, and up to the tops of their casters. */
  private fit(start: number, end: number): boolean {
    const { frustum, shadows, fitted, slice, part, box } = this;
    let [nearest, farthest] = [Infinity, -Infinity];
    for (let i = 0; i < this.count; i++) {
      if (shadows[i].farthest <= start || shadows[i].nearest > end) continue;
      nearest = Math.min(nearest, Math.max(shadows[i].nearest, start));
      farthest = Math.max(farthest, Math.min(shadows[i].farthest, end));
    }
    if (nearest > farthest) return false;
    frustum.bound(slice, nearest, farthest);
    fitted.reset();
    this.triangles = 0;
    for (let i = 0; i < this.count; i++) {
      const { caster, region } = shadows[i];
      if (shadows[i].farthest <= start || shadows[i].nearest > end) continue;
      part.reset();
      part.add(region);
      part.intersect(slice);
      if (part.empty) continue;
      part.writeBox(box, 0);
      part.reset();
      part.addBox(box, 0, this.axes, 0);
      const bottom = part.min[2];
      part.min[2] = -Infinity;
      part.max[2] = Infinity;
      part.intersect(caster);
      part.min[2] = Math.min(bottom, caster.max[2]);
      if (part.empty) continue;
      fitted.add(part);
      this.triangles += shadows[i].triangles;
    }
    frustum.bound(slice, nearest, farthest, this.axes);
    slice.max[2] = Infinity;
    fitted.intersect(slice);
    return !fitted.empty;
  }
}

/** Narrows a region to what a box sweeps over as it moves away from the light, and returns whether any is left. */
function narrowToShadow(region: Extent, box: Extent, towardsLight: Float64Array): boolean {
  let [enter, leave] = [0, Infinity];
  for (let axis = 0; axis < 3; axis++) {
    if (towardsLight[axis] === 0) continue;
    const first = (box.min[axis] - region.max[axis]) / towardsLight[axis];
    const second = (box.max[axis] - region.min[axis]) / towardsLight[axis];
    enter = Math.max(enter, Math.min(first, second));
    leave = Math.min(leave, Math.max(first, second));
  }
  for (let axis = 0; axis < 3; axis++) {
    const step = towardsLight[axis];
    region.min[axis] = Math.max(region.min[axis], box.min[axis] - step * (step > 0 ? leave : enter));
    region.max[axis] = Math.min(region.max[axis], box.max[axis] - step * (step > 0 ? enter : leave));
  }
  return enter <= leave && !region.empty;
}
