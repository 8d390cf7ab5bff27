import { FlatMesh } from '../../scene/flat-mesh.js';
import type { FlatScene } from '../../scene/flat-scene.js';
import type { Scene } from '../../scene/scene.js';

/** What some scenes hold, wherever their cameras appearance. With room for that, moving never makes a buffer. */
export class AtlasContents {
  readonly flatScenes: readonly FlatScene[];
  /** Those of all the flatScenes: one array is much quicker to fetch than many. */
  readonly records: Int32Array;
  readonly meshes: number = 0;
  readonly styles: number = 0;
  /** Of the exact levels. */
  readonly indices: number = 0;
  /** Some appearance has to be read by the shaders. */
  readonly restyled: boolean = false;
  /** In any one scene. */
  readonly mostMeshes: number = 0;
  readonly mostTransforms: number = 0;
  private readonly stamps: readonly number[];

  /** @param revision Of the library. */
  constructor(scenes: readonly Scene[], revision: number) {
    this.flatScenes = scenes.map((scene) => scene.flatScene(revision));
    this.stamps = this.flatScenes.map(({ stamp }) => stamp);
    this.records = new Int32Array(this.flatScenes.reduce((sum, { records }) => sum + records.length, 0));
    for (const { meshes, records, styleCount, indexCount, restyled, transformsEnd } of this.flatScenes) {
      this.records.set(records, this.meshes * FlatMesh.Words);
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
    for (let i = 0; i < scenes.length; i++) if (scenes[i].flatScene(revision).stamp !== stamps[i]) return false;
    return true;
  }
}
