import { STYLE } from '../../gpu/layouts.js';
import { Stream } from '../../gpu/stream.js';
import { addStyle, DEFAULT_APPEARANCE } from '../../scene/appearance.js';
import { FlatMesh } from '../../scene/flat-mesh.js';
import type { FlatScene, NodeFilter } from '../../scene/flat-scene.js';
import type { Scene } from '../../scene/scene.js';
import type { View } from '../view/view.js';

let stamps = 0;

/** What the scenes of an atlas hold, wherever their cameras look. With room for that, moving never makes a buffer. */
export class AtlasContents {
  /** The scene that each view shows. */
  readonly flatScenes: readonly FlatScene[];
  /** The `FlatMesh` records of all views: one array is much quicker to fetch than many. */
  readonly records: Int32Array;
  readonly meshes: number = 0;
  /** The most in any one scene. */
  readonly mostMeshes: number = 0;
  readonly mostTransforms: number = 0;

  readonly styles = new Stream(STYLE.words);
  /** Changes with `styles`, which are uploaded only then. */
  styleStamp = 0;
  /** Some node overrides its material, so shaders have to read the style records. */
  restyled = false;
  /** One more than the greatest `FlatMesh.TextureOverride`. */
  overrideCount = 1;
  private readonly appearanceStamps: number[];

  /** @param revision The library's. */
  constructor(views: readonly View[], revision: number, filter: NodeFilter) {
    this.flatScenes = views.map(({ scene }) => scene.flatScene(revision).through(filter));
    this.appearanceStamps = views.map(() => -1);
    this.records = new Int32Array(this.flatScenes.reduce((sum, { records }) => sum + records.length, 0));
    for (const { meshes, records, transformsEnd } of this.flatScenes) {
      this.records.set(records, this.meshes * FlatMesh.Words);
      this.meshes += meshes.length;
      this.mostMeshes = Math.max(this.mostMeshes, meshes.length);
      this.mostTransforms = Math.max(this.mostTransforms, transformsEnd);
    }
    this.resolveAppearances(views);
  }

  /** Catches up with changed appearances. Returns false, with nothing done, where the meshes are no longer the same. */
  refresh(views: readonly View[], revision: number, filter: NodeFilter): boolean {
    const { flatScenes, appearanceStamps } = this;
    if (views.length !== flatScenes.length) return false;
    let changed = false;
    for (let i = 0; i < views.length; i++) {
      const { scene } = views[i];
      if (scene.flatScene(revision).through(filter) !== flatScenes[i]) return false;
      changed ||= scene.appearanceStamp !== appearanceStamps[i];
    }
    if (changed) this.resolveAppearances(views);
    return true;
  }

  private resolveAppearances(views: readonly View[]): void {
    this.styles.count = 0;
    this.styleStamp = ++stamps;
    this.restyled = false;
    this.overrideCount = 1;
    addStyle(this.styles, DEFAULT_APPEARANCE, 0);
    for (let i = 0, at = 0, firstJoint = 0; i < views.length; i++) {
      const flatScene = this.flatScenes[i];
      this.appearanceStamps[i] = views[i].scene.appearanceStamp;
      firstJoint = this.resolveScene(views[i].scene, flatScene, at, firstJoint);
      at += flatScene.records.length;
    }
  }

  /** Returns where the next scene's joints start in the frame's palette. */
  private resolveScene({ appearances }: Scene, { meshes, rigged }: FlatScene, at: number, firstJoint: number): number {
    const { records } = this;
    for (let index = 0, node = -1, style = 0, nextRig = 0; index < meshes.length; index++, at += FlatMesh.Words) {
      const appearance = appearances[records[at + FlatMesh.Node]];
      if (records[at + FlatMesh.Node] !== node) {
        node = records[at + FlatMesh.Node];
        const rig = nextRig < rigged.length && rigged[nextRig].node === node ? rigged[nextRig++].rig : undefined;
        style = rig || !appearance.isPlain ? this.styles.count : 0;
        if (style > 0) addStyle(this.styles, appearance, firstJoint);
        firstJoint += rig?.entryCount ?? 0;
        this.restyled ||= !appearance.isPlain;
      }
      const { texture } = appearance;
      const override =
        texture && texture.array !== meshes[index].levels[0].batch.textures[0]?.array ? texture.arrayIndex + 1 : 0;
      this.overrideCount = Math.max(this.overrideCount, override + 1);
      records[at + FlatMesh.SemanticId] = appearance.semanticId;
      records[at + FlatMesh.Style] = style;
      records[at + FlatMesh.TextureOverride] = override;
      records[at + FlatMesh.Faded] = appearance.opacity < 1 ? 1 : 0;
    }
    return firstJoint;
  }
}
