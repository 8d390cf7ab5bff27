import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { findPython } from '../python/interpreter.js';
import { boxFile, camera, create, HALF, move, painted } from '../replay/recordings.js';
import { describeNeeding } from '../support/shared.js';
import { inCheckout, manyview, readPng, run, scratchFolder } from './support.js';

const scratch = scratchFolder();
const [RED, GREEN, BLUE] = [0xff0000ff, 0x00ff00ff, 0x0000ffff];
const MAIN = inCheckout('dist/cli/main.js');
const SMALL = ['--tile-size', '16x8', '--shading', 'flat'];

/** A cube whose near face is 2 m before the camera, and 1 m further with each keyframe. */
function receding(color, length) {
  const keyframes = Array.from({ length }, (_, index) => ({
    stateUpdates: [move(0, [0, 0, -3 - index], undefined, { semanticId: 9 })],
  }));
  Object.assign(keyframes[0], {
    creations: [create(0, painted('cubeSolid', color))],
    userTransforms: [camera('sensor_rgb', [0, 0, 0])],
  });
  return JSON.stringify({ keyframes });
}

function workspace(name, files) {
  const folder = join(scratch, name);
  for (const [path, data] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), data);
  }
  const out = (...parts) => join(folder, 'out', ...parts);
  return {
    folder,
    out,
    replay: (...args) => manyview(['replay', '-o', 'out', ...SMALL, ...args], folder),
    list: (...parts) => readdirSync(out(...parts)).sort(),
    middleOf: async (name, frame = '000000') => (await readPng(out(name, 'color', `${frame}.png`))).pixel(8, 4),
  };
}

test('refills scenes, keeps namesakes apart, and goes on past a bad recording', async () => {
  const { replay, list, middleOf } = workspace('many', {
    'a/run.json': receding(RED, 3),
    'bad.json': '{"keyframes": [{}, {"deletions": 1}]}',
    'b/run.json.gz': gzipSync(receding(GREEN, 1)),
    'lacking.json': JSON.stringify({ creations: [create(0, 'absent.glb')] }),
    'last.gfx_replay.json': receding(BLUE, 2),
    'c/last.json': receding(RED, 1),
  });
  const files = ['a/run.json', 'bad.json', 'b', 'lacking.json', 'none.json', 'last.gfx_replay.json', './a/run.json'];
  const { status, stdout, stderr } = await replay(...files, '--scene-count', '2');
  expect(status).toBe(1);
  expect(stdout.trimEnd().split('\n')).toEqual([
    '3 recordings rendered to out (6 frames), 0 already done, 3 failed',
    ...['bad', 'lacking', 'none'].map((name) => `  failed: ${name}.json`),
  ]);
  expect(stderr).toMatch(/bad\.json: .*keyframes\[1\]\.deletions/);
  expect(stderr).toMatch(/absent\.glb[\s\S]*--missing-assets/);
  expect(stderr).not.toContain('\x1b');

  const shown = async () =>
    (await Promise.all(list().map(async (name) => [...(await middleOf(name)), list(name, 'color').length]))).sort();
  const [blue, green, red] = [
    [0, 0, 255, 255, 2],
    [0, 255, 0, 255, 1],
    [255, 0, 0, 255, 3],
  ];
  expect(await shown()).toEqual([blue, green, red]);

  // A later run knows nothing of the first but what it finds.
  await replay('c/last.json');
  expect(await shown()).toEqual([blue, green, [255, 0, 0, 255, 1], red]);
});

test('a rerun after a kill does only what is unfinished, and again what is out of date', async () => {
  const { folder, out, replay, list, middleOf } = workspace('killed', {
    'short.json': receding(RED, 2),
    'long.json': receding(GREEN, 150),
  });
  const args = ['short.json', 'long.json', '--scene-count', '1'];
  const child = spawn(process.execPath, [MAIN, 'replay', '-o', 'out', ...SMALL, ...args], {
    cwd: folder,
    stdio: 'ignore',
  });
  const exited = once(child, 'exit');
  await vi
    .waitUntil(() => existsSync(out('long')) && list('long').length > 1, { timeout: 100_000, interval: 5 })
    .finally(() => child.kill('SIGKILL'));
  await exited;
  expect(list('long')).not.toContain('color');
  const written = statSync(out('short/color/000000.png')).mtimeMs;

  expect((await replay(...args)).stdout).toContain('1 recording rendered to out (150 frames), 1 already done');
  expect(list('long')).toEqual(['color', 'manifest.json']);
  expect(list('long', 'color')).toHaveLength(150);
  expect(statSync(out('short/color/000000.png')).mtimeMs).toBe(written);

  writeFileSync(join(folder, 'short.json'), receding(BLUE, 1));
  expect((await replay(...args)).stdout).toContain('(1 frame), 1 already done');
  expect([list('short'), list('short', 'color')]).toEqual([['color', 'manifest.json'], ['000000.png']]);
  expect(await middleOf('short')).toEqual([0, 0, 255, 255]);
});

test("lights the scene as Habitat does, holds a camera's last place, and spares the user's folders", async () => {
  const keyframes = [
    { creations: [create(0, 'box.glb')] },
    { userTransforms: [camera('eye', [0.5, 1, 4])] },
    { userTransforms: [camera('eye', [0.5, 3, 1.5], [HALF, -HALF, 0, 0])] },
    {},
  ];
  const { replay, list, middleOf } = workspace('lit', {
    'room.json': JSON.stringify({ keyframes }),
    'data/box.glb': await boxFile({ color: [0.5, 0.5, 0.5, 1] }),
    'out/room/color/mine.txt': '',
  });
  const look = ['--shading', 'lambert', '--color-space', 'passthrough'];
  await replay('room.json', '--assets', 'data', '--camera', 'eye', '--keyframes', '::3', ...look);
  const [, name] = list();
  expect([list('room', 'color'), list(name, 'color')]).toEqual([['mine.txt'], ['000000.png', '000003.png']]);
  // A side faces one of the four lights, and the top faces all of them.
  expect((await middleOf(name))[0]).toBeCloseTo(255 * 0.5 * (0.4 + 0.5 * HALF), -0.3);
  expect((await middleOf(name, '000003'))[0]).toBeCloseTo(255 * 0.5 * (0.4 + 2 * HALF), -0.3);
});

test('takes templates from a composite file', async () => {
  const { replay, middleOf } = workspace('composite', {
    'a.json': JSON.stringify({ keyframe: { creations: [create(0, 'data/box.glb')] } }),
    'all.glb': await boxFile({ name: 'data/box.glb', color: [0, 0, 1, 1] }),
  });
  await replay('a.json', '--composite', 'all.glb');
  expect(await middleOf('a')).toEqual([0, 0, 255, 255]);
});

test("plays the project's own recording, with the whole room in the overview", async () => {
  const out = join(scratch, 'playroom');
  const args = ['assets/replay/playroom.json', '-o', out, '--keyframes', '0:31:30', '--tile-size', '96x72'];
  expect((await manyview(['replay', ...args])).status).toBe(0);
  const [first, later] = await Promise.all(
    ['000000', '000030'].map((name) => readPng(join(out, `playroom/color/${name}.png`))),
  );
  const isDrawn = (x, y) => first.pixel(x, y).slice(0, 3).some(Boolean);
  const pixels = Array.from({ length: 96 * 72 }, (_, index) => [index % 96, Math.floor(index / 96)]);
  const drawn = pixels.filter(([x, y]) => isDrawn(x, y));
  expect(drawn.length).toBeGreaterThan(0.3 * pixels.length);
  expect(drawn.filter(([x, y]) => x % 95 === 0 || y % 71 === 0)).toEqual([]);
  expect(first.data.equals(later.data)).toBe(false);
});

test.each([
  [['--keyframes', '5:2'], 'start below the end'],
  [['--shard', '3/2'], 'I/N'],
  [['--assets', 'nowhere'], 'is no folder'],
  [['-o', 'film.mp4'], '--format mp4'],
  [['--keyframes', '2:'], 'last is 1'],
  [['--camera', 'depth'], 'Give one of sensor_rgb'],
])('refuses %j and says why', async (args, remedy) => {
  const { replay, out } = workspace('refused', { 'a.json': receding(RED, 2) });
  expect(await replay('a.json', ...args)).toMatchObject({ status: 1, stderr: expect.stringContaining(remedy) });
  expect(existsSync(out('a'))).toBe(false);
});

test('draws through a lens, and again when the lens changes', async () => {
  const { replay, out } = workspace('lens', { 'run.json': receding(RED, 1) });
  const depthsThrough = async (...lens) => {
    const { stdout } = await replay(
      'run.json',
      '--camera',
      'rgb',
      '--outputs',
      'depth',
      '--tile-size',
      '33x17',
      ...lens,
    );
    expect(stdout).toMatch(/^1 recording rendered/);
    const row = new Float32Array(new Uint8Array(readFileSync(out('run', 'depth.npy')).subarray(128)).buffer);
    return [row[8 * 33 + 16], row[8 * 33 + 18], row[8 * 33 + 20]];
  };
  const near = (depths) => depths.map((depth) => expect.closeTo(depth, 2));
  expect(await depthsThrough()).toEqual(near([2, 2, 2]));
  // Two pixels are 2/33 of a turn, along which the face is further. Four miss the cube.
  expect(await depthsThrough('--lens', 'equirectangular')).toEqual(near([2, 2 / Math.cos((4 * Math.PI) / 33), 0]));
});

const python = findPython();
describeNeeding('Python with NumPy', Boolean(python), 'npy', () => {
  test('NumPy loads every output', async () => {
    const { replay, out } = workspace('npy', { 'a.json': receding(RED, 4) });
    const outputs = ['color', 'depth', 'instanceId', 'semanticId', 'normal'];
    await replay('a.json', '--format', 'npy', '--outputs', outputs.join(), '--camera', 'rgb', '--keyframes', '1:3');
    const script = `import json, sys, numpy
arrays = [numpy.load(name + ".npy") for name in sys.argv[1:]]
print(json.dumps([[a.dtype.name, a.shape, (a[:, 4, 8].round(2) + 0).tolist()] for a in arrays] + [int((arrays[1][0, 4] > 0).sum())]))`;
    const { stdout } = await run(python, ['-c', script, ...outputs], out('a'));
    const twice = (value) => [value, value];
    expect(JSON.parse(stdout)).toEqual([
      ['uint8', [2, 8, 16, 4], twice([255, 0, 0, 255])],
      ['float32', [2, 8, 16, 1], [[3], [4]]],
      ['uint32', [2, 8, 16, 1], twice([1])],
      ['uint32', [2, 8, 16, 1], twice([9])],
      ['float32', [2, 8, 16, 3], twice([0, 0, 1])],
      // At 90 degrees and 3 m, the cube's half side is 8 / 3 pixels, which covers the middles of 3.
      6,
    ]);
  });
});

describeNeeding('ffmpeg', !spawnSync('ffmpeg', ['-version']).error, 'mp4', () => {
  test('has every frame, in its colours, at an odd size too', async () => {
    const { replay, out, list } = workspace('mp4', { '-a: $(b).json': receding(GREEN, 3) });
    await replay('--format', 'mp4', '--camera', 'rgb', '--tile-size', '63x47', '--', '-a: $(b).json');
    expect(list('-a: $(b)')).toEqual(['color.mp4', 'manifest.json']);
    const decode = ['-i', out('-a: $(b)', 'color.mp4'), '-f', 'rawvideo', '-pix_fmt', 'rgb24', out('frames')];
    await run('ffmpeg', decode);
    const frames = readFileSync(out('frames'));
    expect(frames.length).toBe(3 * 64 * 48 * 3);
    const middle = (24 * 64 + 32) * 3;
    for (const [channel, level] of [0, 255, 0].entries()) expect(frames[middle + channel]).toBeCloseTo(level, -1.2);
  });
});

test.skipIf(process.platform === 'win32')('says when ffmpeg is absent or fails, and leaves nothing', () => {
  const { folder, list } = workspace('no-ffmpeg', { 'a.json': receding(RED, 2) });
  const args = [MAIN, 'replay', 'a.json', '-o', 'out', '--format', 'mp4', ...SMALL];
  const attempt = () =>
    spawnSync(process.execPath, args, { cwd: folder, env: { ...process.env, PATH: folder }, encoding: 'utf8' });
  expect(attempt()).toMatchObject({ status: 1, stderr: expect.stringContaining('not on PATH') });
  writeFileSync(join(folder, 'ffmpeg'), '#!/bin/sh\necho no encoder >&2\nexit 3\n', { mode: 0o755 });
  expect(attempt()).toMatchObject({ status: 1, stderr: expect.stringContaining('ended with 3: no encoder') });
  expect(list()).toEqual([]);
});
