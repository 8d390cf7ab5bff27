import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { onTestFinished } from 'vitest';
import { checkout } from '../support/browser.js';

/** Runs a Node program until the test ends, and waits for the address that it prints. */
export async function serve(args: string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  const child = spawn(process.execPath, args, options);
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill();
    await closed;
  });
  let output = '';
  const url = await new Promise<string>((resolve, reject) => {
    child.stderr.on('data', (text) => (output += text));
    child.stdout.on('data', (text) => {
      output += text;
      const found = /http:\/\/127\.0\.0\.1:\d+\//.exec(stripVTControlCharacters(output));
      if (found) resolve(found[0]);
    });
    closed.then(([code]) => reject(new Error(`exit ${code}: ${output}`)));
  });
  return { url, child, closed };
}

export const view = (...args: string[]) => serve([join(checkout, 'dist/cli/main.js'), 'view', '--port', '0', ...args]);

/** A cube from -0.5 to 0.5, as triangles. */
export function cubeBuffer() {
  const faces = [0, 1, 2].flatMap((axis) => [-0.5, 0.5].map((side) => ({ axis, side })));
  const square = [-0.5, -0.5, 0.5, -0.5, 0.5, 0.5, -0.5, -0.5, 0.5, 0.5, -0.5, 0.5];
  const positions = faces.flatMap(({ axis, side }) =>
    [0, 2, 4, 6, 8, 10].flatMap((at) => {
      const corner = [side, square[at], square[at + 1] * Math.sign(side)];
      return [0, 1, 2].map((world) => corner[(world - axis + 3) % 3]);
    }),
  );
  return new Uint8Array(Float32Array.from(positions).buffer);
}

/** An unlit cube, so that its pixels are exactly its colour. Without a `uri`, the buffer is embedded. */
export function cubeGltf(rgb: number[], uri = `data:;base64,${Buffer.from(cubeBuffer()).toString('base64')}`) {
  const { byteLength } = cubeBuffer();
  return JSON.stringify({
    asset: { version: '2.0' },
    extensionsUsed: ['KHR_materials_unlit'],
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { baseColorFactor: [...rgb, 1] }, extensions: { KHR_materials_unlit: {} } }],
    accessors: [
      { bufferView: 0, componentType: 5126, type: 'VEC3', count: 36, min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] },
    ],
    bufferViews: [{ buffer: 0, byteLength }],
    buffers: [{ byteLength, uri }],
  });
}

/** A model that goes from x = -2 to 2 in five keyframes, and a camera that follows it. */
export function recordingOf(filepath: string) {
  const at = (x: number, z: number) => ({ translation: [x, 0, z], rotation: [1, 0, 0, 0] });
  const keyframes = [-2, -1, 0, 1, 2].map((x, index) => ({
    ...(index === 0 && { loads: [{ filepath }], creations: [{ instanceKey: 1, creation: { filepath } }] }),
    stateUpdates: [{ instanceKey: 1, state: { absTransform: at(x, 0) } }],
    userTransforms: [{ name: 'sensor_rgb', transform: at(x, 3) }],
  }));
  return JSON.stringify({ keyframes });
}
