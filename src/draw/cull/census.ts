import type { Outline } from '../../scene/outline.js';

/** What the scenes of an atlas hold, wherever their cameras look. With room for that, moving never makes a buffer. */
export class Census {
  meshes = 0;
  styles = 0;
  /** Of the exact levels. */
  indices = 0;
  /** Some look has to be read by the shaders. */
  restyled = false;
  /** In any one scene. */
  mostMeshes = 0;
  mostTransforms = 0;

  add(outline: Outline): void {
    const { length } = outline.meshes;
    this.meshes += length;
    this.styles += outline.styleCount;
    this.indices += outline.indexCount;
    this.restyled ||= outline.restyled;
    this.mostMeshes = Math.max(this.mostMeshes, length);
    this.mostTransforms = Math.max(this.mostTransforms, outline.transformsEnd);
  }
}
