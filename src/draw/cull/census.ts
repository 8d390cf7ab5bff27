import type { Outline } from '../../scene/outline.js';
import type { Scene } from '../../scene/scene.js';
import { Shown } from '../../scene/shown.js';

/** What some scenes hold, wherever their cameras look. With room for that, moving never makes a buffer. */
export class Census {
  readonly outlines: readonly Outline[];
  /** Those of all the outlines: one array is much quicker to fetch than many. */
  readonly shown: Int32Array;
  readonly meshes: number = 0;
  readonly styles: number = 0;
  /** Of the exact levels. */
  readonly indices: number = 0;
  /** Some look has to be read by the shaders. */
  readonly restyled: boolean = false;
  /** In any one scene. */
  readonly mostMeshes: number = 0;
  readonly mostTransforms: number = 0;
  private readonly stamps: readonly number[];

  /** @param revision Of the library. */
  constructor(scenes: readonly Scene[], revision: number) {
    this.outlines = scenes.map((scene) => scene.outline(revision));
    this.stamps = this.outlines.map(({ stamp }) => stamp);
    this.shown = new Int32Array(this.outlines.reduce((sum, { shown }) => sum + shown.length, 0));
    for (const { meshes, shown, styleCount, indexCount, restyled, transformsEnd } of this.outlines) {
      this.shown.set(shown, this.meshes * Shown.Words);
      this.meshes += meshes.length;
      this.styles += styleCount;
      this.indices += indexCount;
      this.restyled ||= restyled;
      this.mostMeshes = Math.max(this.mostMeshes, meshes.length);
      this.mostTransforms = Math.max(this.mostTransforms, transformsEnd);
    }
  }

  holdsFor(scenes: readonly Scene[], revision: number): boolean {
    const { stamps } = this;
    if (scenes.length !== stamps.length) return false;
    for (let i = 0; i < scenes.length; i++) if (scenes[i].outline(revision).stamp !== stamps[i]) return false;
    return true;
  }
}
