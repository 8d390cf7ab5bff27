import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { useBrowser } from '../support/browser.js';
import { create, move } from './recordings.js';

const site = useBrowser();

test('a page plays a gzipped recording, with a root relative to itself', async () => {
  const keyframe = {
    creations: [create(0, 'configs/../crate.glb'), create(1, 'cubeSolid')],
    stateUpdates: [move(0, [0, -0.25, -3]), move(1, [0, 0, -6])],
  };
  const page = await site.open();
  const depths = await page.evaluate(
    async (bytes) => {
      const { createRenderer, projectionFromIntrinsics } = await load('/src/index.ts');
      const { Player, parseReplay } = await load('/src/replay/index.ts');
      const renderer = await createRenderer({ tileSize: [33, 33], outputs: ['depth'] });
      const player = new Player(renderer, 0, { assetRoot: '/assets/models' });
      player.append(await parseReplay(Uint8Array.from(bytes)));
      await player.seek(0);
      const camera = { fx: 66, fy: 66, cx: 16, cy: 16, width: 33, height: 33, near: 0.1, far: 10 };
      player.updateCamera(projectionFromIntrinsics(camera), [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
      renderer.draw();
      const { depth } = await renderer.read();
      return [depth[16 * 33 + 16], depth[16 * 33 + 26]];
    },
    [...gzipSync(JSON.stringify({ keyframe }))],
  );
  // The crate is 0.5 m over its frame, and its boards lie a little within.
  expect(depths[0]).toBeCloseTo(3 - 0.25, 1);
  expect(depths[1]).toBeCloseTo(5, 3);
});
