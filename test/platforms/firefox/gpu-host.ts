/** Takes the place of test/support/gpu-host.ts when the feature tests run in a page. */
export { createRenderer } from '../../../src/index.js';

export const requestAdapter = () => navigator.gpu.requestAdapter();
