import type { Library } from '../assets/library.js';
import type { Gpu } from '../gpu/gpu.js';
import type { Scene } from '../scene/scene.js';
import type { Kernel } from './cull/kernel.js';
import type { Bindings } from './pipelines/bindings.js';
import type { InstanceBuilder } from './pipelines/instance-builder.js';
import type { Pipelines } from './pipelines/render-pipelines.js';

/** What all sensors of a renderer draw from, and with. */
export interface DrawContext {
  readonly gpu: Gpu;
  readonly library: Library;
  readonly scenes: readonly Scene[];
  readonly bindings: Bindings;
  readonly pipelines: Pipelines;
  readonly kernel: Kernel;
  readonly instanceBuilder: InstanceBuilder;
  readonly lit: boolean;
  readonly srgb: boolean;
  /** The clear colour of scenes that have set no other, as `packColor` makes it. */
  readonly background: number;
  /** What the last draw did. */
  readonly counts: { drawCalls: number; triangles: number; culled: number; traced: number };
}
