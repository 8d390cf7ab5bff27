import type { Renderer, RendererOptions } from '../api/types.js';
import { createRendererOn } from '../renderer.js';
import { requestNodeDevice } from './device.js';
import { idleWait } from './idle-wait.js';
import { nodePlatform } from './platform.js';

export { depthToPoints } from '../api/depth-to-points.js';
export { type ErrorCode, ManyviewError } from '../api/errors.js';
export { projectionFromIntrinsics } from '../api/intrinsics.js';
export type * from '../api/types.js';

/** Finds a device, a software one if there is no GPU. Its `addFile` also reads paths. */
export function createRenderer(options: RendererOptions = {}): Promise<Renderer> {
  return createRendererOn(
    { platform: nodePlatform, requestDevice: requestNodeDevice, idleWait, preloadsCode: true },
    options,
  );
}
