// A renderer with an orthographic camera, and the means to measure what it draws.
import { mat4 } from 'gl-matrix';
import { expect, onTestFinished } from 'vitest';
import { Player } from '../../src/replay/index.js';
import { expectNear, testRenderer } from '../support/gpu.js';

const SIZE = 128;
const REACH = 8;
const DISTANCE = 20;

/** `files` holds the assets by path. `reach` is how far the camera sees to either side. */
export async function studio({ files = {}, reach = REACH, player: playerOptions, ...options } = {}) {
  const warnings = [];
  const renderer = await testRenderer({
    tileSize: [SIZE, SIZE],
    outputs: ['color', 'depth', 'instanceId', 'semanticId', 'normal'],
    onWarning: (warning) => warnings.push(warning),
    ...options,
  });
  const asked = [];
  const resolve = (path) => {
    asked.push(path);
    return files[path];
  };
  const player = new Player(renderer, 0, { resolve, ...playerOptions });
  onTestFinished(() => player.close());
  const projection = mat4.ortho([], -reach, reach, -reach, reach, 1, 2 * DISTANCE);

  /** Scene 0 from one side. From +Z, the default, X runs to the right and Y up. */
  async function shoot(from = [0, 0, 1]) {
    const eye = from.map((part) => part * DISTANCE);
    player.updateCamera(projection, mat4.lookAt([], eye, [0, 0, 0], from[1] ? [0, 0, -1] : [0, 1, 0]));
    renderer.draw();
    const frame = await renderer.read();
    const at = (x, y) => {
      const index =
        Math.floor(((reach - y) / (2 * reach)) * SIZE) * SIZE + Math.floor(((reach + x) / (2 * reach)) * SIZE);
      return {
        color: [...frame.color.subarray(index * 4, index * 4 + 3)],
        height: frame.depth[index] ? DISTANCE - frame.depth[index] : undefined,
        normal: [...frame.normal.subarray(index * 3, index * 3 + 3)],
        instanceId: frame.instanceId[index],
        semanticId: frame.semanticId[index],
      };
    };
    return { frame, at };
  }

  /** Checks the box around all that is drawn, as the nearest depth from each of six sides. */
  async function expectExtent(min, max, tolerance = 0.002) {
    const extent = [];
    for (const sign of [-1, 1]) {
      for (const axis of [0, 1, 2]) {
        const { frame } = await shoot([0, 1, 2].map((other) => (other === axis ? sign : 0)));
        extent.push(sign * (DISTANCE - Math.min(...frame.depth.filter((depth) => depth > 0))));
      }
    }
    expectNear(extent, [...min, ...max], tolerance);
  }

  return { renderer, player, warnings, asked, shoot, expectExtent };
}

/** Compares bytes, since a failing `toEqual` takes minutes to describe a whole frame. */
export function expectSameFrame(actual, expected) {
  const differing = ['color', 'depth', 'instanceId', 'semanticId'].filter(
    (output) => !Buffer.from(actual[output].slice().buffer).equals(Buffer.from(expected[output].slice().buffer)),
  );
  expect(differing).toEqual([]);
}
