import type { ModelSkeleton, Part, Skin } from '../import/model.js';
import { AFFINE, copyAffine, copyAffineFromFloats, multiplyAffine } from '../math/affine.js';

/** A template's skins, end to end, as one palette of matrices that its vertices index. */
export class Rig {
  readonly jointCount: number;
  readonly restPalette: Float64Array;
  private readonly firstEntries = new Map<Skin, number>();
  private readonly joints: number[] = [];
  private readonly inverseBinds: Float64Array;

  constructor(skeleton: ModelSkeleton, parts: readonly Part[]) {
    for (const { skin } of parts) {
      if (!skin || this.firstEntries.has(skin)) continue;
      this.firstEntries.set(skin, this.joints.length);
      for (const joint of skin.joints) this.joints.push(joint);
    }
    this.inverseBinds = new Float64Array(this.entryCount * AFFINE);
    for (const [skin, first] of this.firstEntries) {
      for (let i = 0; i < skin.joints.length; i++) {
        copyAffine(this.inverseBinds, (first + i) * AFFINE, skin.inverseBindMatrices, i * 16);
      }
    }
    this.jointCount = skeleton.names.length;
    this.restPalette = new Float64Array(this.entryCount * AFFINE);
    this.writePalette(this.restPalette, skeleton.restPose);
  }

  get entryCount(): number {
    return this.joints.length;
  }

  firstEntry(skin: Skin): number {
    return this.firstEntries.get(skin) ?? 0;
  }

  writePalette(palette: Float64Array, pose: Float32Array): void {
    for (let entry = 0, at = 0; entry < this.joints.length; entry++, at += AFFINE) {
      copyAffineFromFloats(palette, at, pose, this.joints[entry] * 16);
      multiplyAffine(palette, at, palette, at, this.inverseBinds, at);
    }
  }
}
