import type { Renderer, RendererOptions } from './api/types.js';
import { requestBrowserDevice } from './gpu/device.js';
import { browserPlatform } from './import/browser-platform.js';
import { createRendererOn } from './renderer.js';

export { depthToPoints } from './api/depth-to-points.js';
export { type ErrorCode, ManyviewError } from './api/errors.js';
export { projectionFromIntrinsics } from './api/intrinsics.js';
export type * from './api/types.js';

/** Creates a renderer in a page or a worker. In Node, import this function from `manyview/node`. */
export function createRenderer(options: RendererOptions = {}): Promise<Renderer> {
  return createRendererOn({ platform: browserPlatform, requestDevice: requestBrowserDevice }, options);
}
