import { expect, test } from 'vitest';
import { createRenderer, projectionFromIntrinsics } from '../../src/index.js';
import { glb, quad } from '../support/glb.js';
import { capture, expectError, IDENTITY, testRenderer } from '../support/gpu.js';

test.each([
  [{ sceneCount: 0 }, /sceneCount must be an integer from 1/],
  [{ sceneCount: 5, tileCount: [2, 2] }, /tileCount must be a grid that holds 5 scenes, not \[2, 2\]/],
  [{ tileSize: 64 }, /tileSize must be two integers, not 64/],
  [{ tileSize: [64, 1.5] }, /tileSize\[1\].*1.5/],
  [{ outputs: [] }, /outputs must be a list/],
  [{ outputs: ['rgb'] }, /one of "color", "depth".*not "rgb"/],
  [{ samples: 2 }, /samples must be one of 1, 4/],
  [{ lodError: -1 }, /lodError/],
  [{ shading: 'phong' }, /shading/],
  [{ clearColor: [255, 0, 0, 255] }, /clearColor must be 4 numbers from 0 to 1/],
  [{ device: {} }, /device must be a GPUDevice/],
  [null, /options must be an object/],
])('createRenderer(%j) is refused before a device is sought', async (options, message) => {
  await expect(createRenderer(options)).rejects.toMatchObject({
    code: 'invalid-argument',
    message: expect.stringMatching(message),
  });
});

test('defaults are one scene of 128x128, in black', async () => {
  const { color, ...shape } = await capture(await testRenderer());
  expect(shape).toEqual({ sceneCount: 1, width: 128, height: 128 });
  expect([...color.subarray(0, 4)]).toEqual([0, 0, 0, 255]);
  expect((await testRenderer({ tileCount: [3, 2], tileSize: [1, 1] })).sceneCount).toBe(6);
});

test('a wrong call throws at once, names the value, and changes nothing', async () => {
  const renderer = await testRenderer({ sceneCount: 2, tileSize: [2, 2] });
  await renderer.addFile(glb('quad', [quad]));
  renderer.addMeshHierarchy(0, 'quad');
  const sun = { type: 'directional', direction: [0, -1, 0], shadow: true };
  for (let i = 0; i < 4; i++) renderer.addLight(0, sun);
  const spot = { type: 'spot', position: [0, 0, 0], direction: [0, -1, 0] };
  const calls = [
    [() => renderer.addMeshHierarchy(2, 'quad'), /scene must be an integer from 0 to 1, not 2/],
    [() => renderer.addMeshHierarchy(0, 'quad', { parent: 5 }), /parent must be a live node/],
    [() => renderer.addMeshHierarchy(0, 'quad', { bake: [1, 2] }), /bake must be 16 finite numbers, not \[1, 2\]/],
    [() => renderer.addMeshHierarchy(0, 'quad', { semanticId: -1 }), /semanticId/],
    [() => renderer.addMeshHierarchy(0, 'quad', { tint: null }), /tint/],
    [() => renderer.setTransformation(0, 0, IDENTITY.with(3, Number.NaN)), /matrix.*NaN/],
    [() => renderer.setAppearance(0, 7, {}), /node must be/],
    [() => renderer.updateCamera(0, IDENTITY, undefined), /view must be 16 finite numbers, not undefined/],
    [() => renderer.setPose(0, 0, new Float32Array(16)), /no skin/],
    [() => renderer.addLight(0, { type: 'area' }), /"area"/],
    [() => renderer.addLight(0, { ...spot, direction: undefined }), /direction/],
    [() => renderer.addLight(0, { ...spot, outerConeAngle: 45 }), /outerConeAngle must be a number from 0 to 1.57/],
    [() => renderer.addLight(0, { ...spot, innerConeAngle: 1 }), /innerConeAngle must be a number from 0 to 0.78/],
    [() => renderer.updateCamera(0, null, IDENTITY), /projection must be 16 finite numbers, not null/],
    [() => renderer.updateCamera(0, IDENTITY, IDENTITY, { node: 3 }), /node must be a live node/],
    [() => renderer.setEnvironment(0, { mapIntensity: -1 }), /mapIntensity/],
    [() => renderer.addSensor({ layers: 0.5 }), /layers must be a mask/],
    [() => renderer.addSensor({ traceAbove: -1 }), /traceAbove/],
    [() => renderer.addSensor({ ambientOcclusion: {} }), /ambientOcclusion.radius/],
    [() => renderer.addLight(0, { type: 'directional', direction: [0, 0, 0] }), /direction/],
    [() => renderer.addLight(0, { type: 'point', position: [0, 0, 0], range: 0 }), /range/],
    [() => renderer.addLight(0, sun), /Lights 0, 1, 2, 3 of this scene cast shadows/],
    [() => renderer.updateLight(0, 4, {}), /light must be the id/],
    [() => renderer.setEnvironment(0, { ambient: -1 }), /ambient/],
    [() => renderer.draw({ scenes: [2] }), /scene must be/],
    [() => renderer.draw({ scenes: 1 }), /scenes must be a list/],
    [() => renderer.draw({ encoder: {} }), /GPUCommandEncoder/],
    [() => renderer.pack('depth'), /output must be one of "color"/],
    [() => renderer.present({}), /canvas/],
    [() => renderer.removeFile({ names: ['quad'] }), /addFile/],
    [() => projectionFromIntrinsics({ fx: 1, fy: 1, cx: 0, cy: 0, width: 1, height: 1, near: 2, far: 1 }), /far/],
  ];
  for (const [call, message] of calls) expectError(call, 'invalid-argument', message);
  expectError(() => renderer.addMeshHierarchy(0, 'qaud'), 'unknown-name', /"qaud".*Known: "quad"/);
  expect(renderer.sceneStats(0).nodeCount).toBe(1);
  expect([...renderer.transformations(0)]).toEqual(IDENTITY);
});

test('each warning is given once', async () => {
  const warnings = [];
  const renderer = await testRenderer({ tileSize: [1, 1], onWarning: (warning) => warnings.push(warning.message) });
  for (const message of ['a', 'b', 'a']) renderer.warn({ code: 'test', message });
  expect(warnings).toEqual(['a', 'b']);
});
