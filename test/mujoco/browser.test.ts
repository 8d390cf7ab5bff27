import { expect, test } from 'vitest';
import { captureFrame } from '../../src/testing/index.js';
import { sharedUrl, useBrowser } from '../support/browser.js';
import { describeShared } from '../support/shared.js';

const site = useBrowser();

test('the MuJoCo page simulates 64 worlds apart, and a camera follows the ball in each', async () => {
  const page = await site.open('/examples/mujoco/', { width: 800, height: 812 });
  await page.waitForFunction('window.worlds?.[63].time > 0.04');
  await page.evaluate('document.querySelector("#pause").checked = true');
  expect(await page.evaluate('new Set(worlds.map(({ qpos }) => qpos.join())).size')).toBe(64);

  // High above the pen, nothing can hide the ball.
  await page.evaluate(`worlds.forEach((data, scene) => {
    data.qpos.set([0, 0, 2 + scene / 64], 1);
    mujoco.mj_forward(model, data);
  })`);
  await page.select('#camera', 'following');
  const frame = await captureFrame(page, 'renderer');
  const ball = await page.evaluate('model.geom("ball").id');
  expect(frame.sceneCount).toBe(64);
  // The camera aims at the ball's centre, so the ball's surface is one radius nearer than that.
  const distances = await page.evaluate(`worlds.map(({ geom_xpos, cam_xpos }) =>
    Math.hypot(...[0, 1, 2].map((axis) => geom_xpos[${3 * ball} + axis] - cam_xpos[3 + axis])) - 0.16)`);
  for (let scene = 0; scene < 64; scene++) {
    const middle = (scene * 96 + 48) * 96 + 48;
    expect(frame.semanticId[middle]).toBe(ball + 1);
    expect(frame.depth[middle]).toBeCloseTo(distances[scene], 2);
  }
  expect(page.errors).toEqual([]);
  await page.close();
});

describeShared('a page', () => {
  test("loads the Panda's collision meshes through its package.xml", async () => {
    const page = await site.open();
    const { links, top } = await page.evaluate(async (url) => {
      const [{ createRenderer }, { loadRobot }] = await Promise.all([
        load('/src/index.ts'),
        load('/src/robots/index.ts'),
      ]);
      const robot = await loadRobot(await createRenderer(), url, { geometry: 'collision' });
      return { links: robot.links.length, top: robot.bounds().max[2] };
    }, sharedUrl('robots/panda_description/urdf/panda.urdf'));
    // Its last joints lie at 0.333 + 0.316 + 0.384 m, inside a housing of less than 0.1 m.
    expect([links, Math.floor((top - 1.033) / 0.1)]).toEqual([12, 0]);
    await page.close();
  });
});
