import type { Rig } from '../assets/rig.js';

/** An instance's joints, and the palette that they make for a rig. */
export class Pose {
  private readonly joints: Float32Array;
  private palette = new Float64Array(0);
  /** The rig that the palette was made for. Replacing a file swaps a live instance's rig. */
  private rig?: Rig;

  constructor(readonly jointCount: number) {
    this.joints = new Float32Array(jointCount * 16);
  }

  set(joints: ArrayLike<number>): void {
    this.joints.set(joints);
    this.rig = undefined;
  }

  paletteFor(rig: Rig): Float64Array {
    if (rig.jointCount !== this.jointCount) return rig.restPalette;
    if (rig !== this.rig) {
      if (this.palette.length !== rig.restPalette.length) this.palette = new Float64Array(rig.restPalette.length);
      rig.writePalette(this.palette, this.joints);
      this.rig = rig;
    }
    return this.palette;
  }
}
