import { writeFile } from 'node:fs/promises';
import { expect, test } from '@jest/globals';
import { createRenderer } from 'manyview/node';
import { assertImageMatches, tile } from 'manyview/testing';
import { drawCases } from './draw-cases.js';

test('draws, and compares with a reference', async () => {
  const pictures = await drawCases(createRenderer, (path) => path);
  await writeFile(`${expect.getState().testPath}.json`, JSON.stringify(pictures));
  const picture = tile(await globalThis.renderer.read(), 0);
  await expect(assertImageMatches(picture, 'absent.png')).rejects.toMatchObject({ code: 'missing-reference' });
  globalThis.renderer.destroy();
}, 100_000);
