import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { depthToPoints } from '../../src/index.js';
import { describePython } from '../python/interpreter.js';
import { glb, sphere } from '../support/glb.js';
import { capture, placed, testRenderer } from '../support/gpu.js';
import { LENSES } from './lens-models.js';

const SCRIPT = `
import json, sys
import cv2, numpy as np
lens, points = json.load(sys.stdin)
points = (np.array(points, dtype=float) * [1, -1, -1]).reshape(-1, 1, 3)
matrix = np.array([[lens["fx"], 0, lens["cx"]], [0, lens["fy"], lens["cy"]], [0, 0, 1]], dtype=float)
model = cv2.fisheye if lens["model"] == "fisheye" else cv2
pixels, _ = model.projectPoints(points, np.zeros(3), np.zeros(3), matrix, np.array(lens["distortion"], dtype=float))
print(json.dumps(pixels.reshape(-1, 2).tolist()))
`;

describePython(['cv2'], "against OpenCV's own projection", (python) => {
  const mild = { ...LENSES.opencv, lens: { ...LENSES.opencv.lens, distortion: [0.02, 0, 0.001, 0] } };
  test.each([['mild distortion', mild], ...['opencv', 'fisheye of 150 degrees'].map((name) => [name, LENSES[name]])])(
    '%s',
    async (_, { tileSize: [width, height], lens }) => {
      const renderer = await testRenderer({ tileSize: [width, height], lens, outputs: ['depth', 'instanceId'] });
      await renderer.addFile(glb('ball', [sphere(16)]));
      const reach = lens.model === 'fisheye' ? [1.05, 0.42] : [0.56, 0.34];
      const centers = Array.from({ length: 21 }, (_, i) => {
        const [yaw, pitch] = [((i % 7) / 3 - 1) * reach[0], (Math.floor(i / 7) - 1) * reach[1]];
        return [Math.sin(yaw) * Math.cos(pitch), Math.sin(pitch), -Math.cos(yaw) * Math.cos(pitch)].map(
          (value) => 3 * value,
        );
      });
      for (const center of centers)
        renderer.setTransformation(0, renderer.addMeshHierarchy(0, 'ball'), placed(center, 9 / lens.fx));
      const frame = await capture(renderer);
      const shown = [...frame.instanceId.keys()].filter((i) => frame.instanceId[i]);
      const points = depthToPoints(frame, lens);
      const input = JSON.stringify([lens, [...centers, ...shown.map((i) => [...points.subarray(i * 3, i * 3 + 3)])]]);
      const projected = JSON.parse(execFileSync(python, ['-c', SCRIPT], { input, encoding: 'utf8' }));
      const miss = ([x, y]: number[], pixels: number[]) => {
        const mean = (of: (i: number) => number) => pixels.reduce((sum, i) => sum + of(i), 0) / pixels.length;
        return Math.hypot(x - mean((i) => i % width), y - mean((i) => Math.floor(i / width)));
      };

      const ballMisses = centers.map((_, ball) =>
        miss(
          projected[ball],
          shown.filter((i) => frame.instanceId[i] === ball + 1),
        ),
      );
      expect(Math.max(...ballMisses)).toBeLessThan(0.5);
      expect(Math.max(...shown.map((pixel, i) => miss(projected[centers.length + i], [pixel])))).toBeLessThan(1e-3);
    },
  );
});
