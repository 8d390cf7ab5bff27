import { vec3 } from 'gl-matrix';
import { describe, expect, test, vi } from 'vitest';
import { contentionOf, fastestThree } from '../../bench/browser/standings.js';
import { drawFrames, timeRatio, warmUp } from '../../bench/contenders/turn.js';
import { verdictTable } from '../../bench/support/figures.js';
import { median, takeTurns } from '../../bench/support/measure.js';
import { percentOff } from '../../bench/support/pictures.js';
import { subdivideTenfold } from '../../bench/workloads/subdivide.js';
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

describe('a race', () => {
  const runner = (name, ...frames) => ({ name, turns: frames.map((frame) => ({ frame, host: 0 })) });

  test('keeps the three.js WebGL programs that are near the best of them', () => {
    const runners = [runner('manyview', 1), runner('three', 130, 110), runner('three-merged', 100, 200)];
    const others = [runner('three-plain', 120, 120), runner('three-webgpu', 5)];
    expect(contentionOf([...runners, ...others]).map(({ name }) => name)).toEqual(['three', 'three-merged']);
  });

  test('is judged against the fastest three.js WebGL program that ran every round', () => {
    const finishers = [runner('manyview', 1, 1, 1), runner('three', 5, 30, 30), runner('three-merged', 20, 20, 99)];
    expect(fastestThree([runner('three-plain', 10), ...finishers])?.name).toBe('three-merged');
    expect(fastestThree([finishers[0]])).toBeUndefined();
  });

  test('compares turns of the same round', () => {
    expect(timeRatio(runner('a', 2, 300, 40, 1).turns, runner('b', 1, 100, 100).turns)).toBe(2);
  });

  test('times submitting and reading, and not the simulator', async () => {
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    const taking = (milliseconds) => async () => {
      now += milliseconds;
    };
    const timing = await drawFrames({ simulate: taking(100), submit: taking(2), read: taking(30) }, 0);
    clock.mockRestore();
    expect(timing).toEqual({ host: 2, frame: 32 });
  });
});

test('a warm-up lasts until a turn is no longer 5% faster than the best before it', async () => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  const frames = [3000, 2000, 1950, 1000];
  const submit = () => {
    now += frames.shift();
  };
  await warmUp({ simulate() {}, submit, async read() {} }, { frame: 5000, host: 0 });
  clock.mockRestore();
  expect(frames).toEqual([1000]);
});

test('subdividing a tetrahedron gives ten times the triangles, closed and of the same area', () => {
  const vertices = [
    [0.1, 0.2, 0.3],
    [1.1, 0.2, 0.3],
    [0.1, 1.2, 0.3],
    [0.1, 0.2, 1.3],
  ];
  const finer = subdivideTenfold(Float32Array.from([0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3].flatMap((i) => vertices[i])));
  expect(finer.length / 9).toBe(40);

  const edges = new Set();
  let area = 0;
  for (let at = 0; at < finer.length; at += 9) {
    const [a, b, c] = [0, 3, 6].map((corner) => finer.slice(at + corner, at + corner + 3));
    edges.add(`${a} ${b}`).add(`${b} ${c}`).add(`${c} ${a}`);
    area += vec3.length(vec3.cross([], vec3.sub([], b, a), vec3.sub([], c, a))) / 2;
  }
  expect(area).toBeCloseTo(1.5 + Math.sqrt(3) / 2, 5);
  expect(edges.size).toBe(120);
  expect([...edges].filter((edge) => !edges.has(edge.split(' ').reverse().join(' ')))).toEqual([]);
});
