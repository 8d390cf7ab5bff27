import { expect, test } from 'vitest';
import { hasMultiDraw } from '../../src/gpu/device.js';
import { testDevice } from '../support/gpu.js';
import { requestAdapter } from '../support/gpu-host.js';
import { sensorDefaults } from '../support/variant.js';
import { describeOnRequest } from './on-request.js';

const RUNS = {
  'lavapipe-traced': { runsOn: 'llvmpipe', multiDraw: true, software: true, traceAbove: 0 },
  'lavapipe-rasterised': { runsOn: 'llvmpipe', multiDraw: true, software: false, traceAbove: Infinity },
  firefox: { runsOn: 'Firefox', multiDraw: false, software: false, traceAbove: undefined },
};

describeOnRequest('Firefox and Mesa', 'the feature tests on other implementations', () => {
  test('run on the implementation and down the paths that their project names', async () => {
    const { runsOn, ...paths } = RUNS[import.meta.env.MANYVIEW_TEST_PROJECT];
    expect(`${(await requestAdapter()).info.description} ${globalThis.navigator?.userAgent}`).toContain(runsOn);
    const device = await testDevice();
    expect({
      multiDraw: hasMultiDraw(device),
      software: device.adapterInfo.isFallbackAdapter,
      ...sensorDefaults,
    }).toEqual(paths);
  });
});
