import type { Bindings, FrameResources } from '../pipelines/bindings.js';

/** Group 0 of the mesh shaders, made anew only when one of its resources has been replaced. */
export class FrameGroup {
  group?: GPUBindGroup;
  private bound: unknown[] = [];

  constructor(private readonly bindings: Bindings) {}

  /**
   * Returns whether anything has changed.
   * @param others Further resources whose replacement the caller wants to hear of.
   */
  update(resources: FrameResources, others: readonly unknown[] = []): boolean {
    const all = [...Object.values(resources), ...others];
    if (this.group && all.every((resource, i) => resource === this.bound[i])) return false;
    this.group = this.bindings.frame(resources);
    this.bound = all;
    return true;
  }
}
