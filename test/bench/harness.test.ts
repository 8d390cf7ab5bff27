import { describe, expect, test } from 'vitest';
import { barChart } from '../../bench/publish/chart.js';
import { fillMarkers } from '../../bench/publish/markdown.js';
import { verdictTable } from '../../bench/support/figures.js';
import { median, takeTurns } from '../../bench/support/measure.js';
import { percentOff } from '../../bench/support/pictures.js';
import { surfaceNets } from '../../bench/workloads/surface-nets.js';

test('a median sorts by value, and takes the mean of two middles', () => {
  expect(median([100, 9, 20])).toBe(20);
  expect(median([100, 9, 20, 10])).toBe(15);
});

test('the order of turns rotates, and each sample stays with its contender', async () => {
  let order = '';
  const samples = await takeTurns(['a', 'b', 'c'], 2, async (name, round) => {
    order += name;
    return name + round;
  });
  expect(order).toBe('abcbca');
  expect(samples).toEqual([
    ['a0', 'a1'],
    ['b0', 'b1'],
    ['c0', 'c1'],
  ]);
});

test.each([
  [{ value: 5, atLeast: 5 }, 'holds'],
  [{ value: 4.9999, atLeast: 5 }, 'MISSED'],
  [{ value: 3.0001, atMost: 3 }, 'MISSED'],
  [{ value: Number.NaN, atMost: 3 }, 'MISSED'],
  [{ value: 1 }, ''],
])('the verdict on %o is "%s"', (figure, verdict) => {
  expect(verdictTable([{ name: 'x', unit: '×', ...figure }]).rows[0][3]).toBe(verdict);
});

describe('pixels off', () => {
  const clear = [0, 255, 255, 255];
  const grey = (level) => [level, level, level, 255];
  const picture = (...pixels) => new Uint8Array(pixels.flat());

  test('are a share of those that either picture draws on', () => {
    const a = picture(clear, clear, grey(0), grey(100), grey(100));
    const b = picture(clear, grey(50), grey(0), grey(124), grey(125));
    expect(percentOff(a, b)).toBe(50);
  });

  test('are not a number where nothing was drawn or read', () => {
    expect(percentOff(picture(clear), picture(clear))).toBeNaN();
    expect(percentOff(picture(), picture(grey(0)))).toBeNaN();
  });
});

test('surface nets enclose the volume of a sphere, facing out', () => {
  const { positions, indices } = surfaceNets(
    (x, y, z) => Math.hypot(x, y, z) - 1,
    [-1.3, -1.3, -1.3],
    [1.3, 1.3, 1.3],
    0.07,
  );
  let volume = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => positions.subarray(indices[at + corner] * 3));
    for (let i = 0; i < 3; i++)
      volume += (a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3])) / 6;
  }
  expect(volume / ((4 / 3) * Math.PI)).toBeCloseTo(1, 1);
});

test('writing the docs replaces only the sections that have a result, and can be repeated', () => {
  const page = 'a\n<!-- bench:x -->\nold\n<!-- /bench -->\nb\n<!-- bench:y -->\nkept\n<!-- /bench -->\n';
  const written = fillMarkers(page, { x: 'new $&' });
  expect(written).toBe(page.split('old').join('\nnew $&\n'));
  expect(fillMarkers(written, { x: 'new $&' })).toBe(written);
});

test('bars are as long as their values', () => {
  const bars = [100, 25].map((value) => ({ label: '<a>', ours: false, values: [value] }));
  const svg = barChart(['ms'], [{ title: 'swarm', bars }], '');
  const [long, short] = [...svg.matchAll(/class="bar".*? width="([\d.]+)"/g)].map((match) => Number(match[1]));
  expect(long / short).toBeCloseTo(4, 1);
  expect(svg).not.toContain('<a>');
});
