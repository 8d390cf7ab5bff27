import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPng, run, scratchFolder, tsx } from '../cli/support.js';
import { describePython } from '../python/interpreter.js';

const folder = scratchFolder();

// Turning takes at most 8 steps and walking 14, so in 45 each scene finds 2 ducks or more; a blind one finds none.
const TRAINING = ['6', '45'];
function expectDucksFound({ status, stdout, stderr }) {
  expect(status, stderr).toBe(0);
  const [found, episodes] = stdout.match(/\d+/g).map(Number);
  expect(found).toBeGreaterThanOrEqual(12);
  expect(found).toBe(episodes);
}

test('the training loop in TypeScript finds its goals by sight', async () => {
  expectDucksFound(await tsx('examples/training/vector-env.ts', ...TRAINING));
});

describePython([], 'the training loop in Python', (python) => {
  test('finds its goals by sight', async () => {
    expectDucksFound(await run(python, ['-B', 'examples/training/vector_env.py', ...TRAINING]));
  });
});

test('the gallery shows 64 different scenes, each whole within its tile', async () => {
  const { status, stderr } = await tsx('examples/gallery.ts', join(folder, 'gallery.png'));
  expect(status, stderr).toBe(0);
  const { width, height, pixel } = await readPng(join(folder, 'gallery.png'));
  const [tileWidth, tileHeight] = [width / 8, height / 8];
  const middles = new Set();
  for (let scene = 0; scene < 64; scene++) {
    const at = (x, y) => String(pixel((scene % 8) * tileWidth + x, (scene >> 3) * tileHeight + y));
    const row = (y) => Array.from({ length: tileWidth }, (_, x) => at(x, y));
    const sides = Array.from({ length: tileHeight }, (_, y) => [at(0, y), at(tileWidth - 1, y)]).flat();
    expect(new Set([...row(0), ...row(tileHeight - 1), ...sides]).size, `border of ${scene}`).toBe(1);
    expect(new Set(row(tileHeight / 2)).size, `middle of ${scene}`).toBeGreaterThan(10);
    middles.add(
      row(tileHeight / 2)
        .filter((color) => color !== at(0, 0))
        .join(),
    );
  }
  expect(middles.size).toBe(64);
});
