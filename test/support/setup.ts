/** Runs before each test file. Files share their modules, so a hook in one of those would serve only the first. */
import { afterAll, afterEach, expect, vi } from 'vitest';
import { fileDevice } from './file-device.js';

// No WebGPU error may reach a user, whatever else a test is about.
afterEach(() => expect(fileDevice.uncaptured.splice(0)).toEqual([]));

afterAll(async () => {
  vi.restoreAllMocks();
  const { device } = fileDevice;
  fileDevice.device = undefined;
  (await device)?.destroy();
});
