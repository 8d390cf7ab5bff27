/** Where the feature tests get WebGPU in Node. In Firefox, test/platforms/firefox/gpu-host.ts takes this file's place. */
export { requestNodeAdapter as requestAdapter } from '../../src/node/device.js';
export { createRenderer } from '../../src/node/index.js';
