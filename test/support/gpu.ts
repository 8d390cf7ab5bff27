import { mat4 } from 'gl-matrix';
import { expect, onTestFinished } from 'vitest';
import { requestDevice } from '../../src/gpu/device.js';
import type { Frame, Output, RendererOptions, Sensor } from '../../src/index.js';
import { fileDevice } from './file-device.js';
import { createRenderer, requestAdapter } from './gpu-host.js';
import { maskAdapter, sensorDefaults } from './variant.js';

function watched(device: GPUDevice) {
  device.onuncapturederror = ({ error }) => fileDevice.uncaptured.push(error.message);
  return maskAdapter(device);
}

/** One real device for the test file. */
export function testDevice() {
  fileDevice.device ??= requestAdapter().then(requestDevice).then(watched);
  return fileDevice.device;
}

/** For the few checks that depend on one rasteriser's rounding. docs/platforms.md lists them. */
export async function onSwiftShader() {
  return (await requestAdapter()).info.architecture === 'swiftshader';
}

/** A device for this test alone, with WebGPU's default limits and no optional feature. */
export async function plainDevice() {
  const device = watched(await (await requestAdapter()).requestDevice());
  onTestFinished(() => device.destroy());
  return device;
}

/** A renderer that is destroyed when the test ends. */
export async function testRenderer(options: RendererOptions = {}) {
  const device = options.device ?? (await testDevice());
  const renderer = await createRenderer({ ...sensorDefaults, ...options, device });
  if ('traceAbove' in sensorDefaults) {
    const addSensor = renderer.addSensor.bind(renderer);
    renderer.addSensor = (own = {}) => addSensor(own?.constructor === Object ? { ...sensorDefaults, ...own } : own);
  }
  onTestFinished(() => renderer.destroy());
  return renderer;
}

export function capture(sensor: Sensor) {
  sensor.draw();
  return sensor.read();
}

const CHANNELS = { color: 4, depth: 1, instanceId: 1, semanticId: 1, normal: 3 };

/** The channels of one pixel. */
export function pixel(frame: Frame, output: Output, x: number, y: number, scene = 0) {
  const at = ((scene * frame.height + y) * frame.width + x) * CHANNELS[output];
  return Array.from(frame[output].subarray(at, at + CHANNELS[output]));
}

/** One scene's values of an output. */
export function sceneOf(frame: Frame, output: Output, scene: number) {
  const length = frame.width * frame.height * CHANNELS[output];
  return frame[output].subarray(scene * length, (scene + 1) * length);
}

export const IDENTITY = Array.from(mat4.create());

/** Sees x and y from -1 to 1, and z from 10 to -10. */
export const ORTHO = mat4.ortho([], -1, 1, -1, 1, -10, 10);

/** Translation times scale, in doubles. */
export function placed([x, y, z]: number[], scale: number | number[] = 1) {
  const [sx, sy, sz] = typeof scale === 'number' ? [scale, scale, scale] : scale;
  return [sx, 0, 0, 0, 0, sy, 0, 0, 0, 0, sz, 0, x, y, z, 1];
}

export const toSrgb = (linear: number) =>
  255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * Math.min(linear, 1) ** (1 / 2.4) - 0.055);

export function expectNear(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number) {
  const near = Array.from(expected, (value, i) => (Math.abs(actual[i] - value) <= tolerance ? actual[i] : value));
  expect(Array.from(actual)).toEqual(near);
}

export function expectError(call: () => unknown, code: string, message?: RegExp) {
  expect(call).toThrow(
    expect.objectContaining({ name: 'ManyviewError', code, message: expect.stringMatching(message ?? /./) }),
  );
}
