import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Document, NodeIO } from '@gltf-transform/core';
import { describe, expect, test } from 'vitest';
import { inCheckout, manyview, readPng, scratchFolder } from './support.js';

const folder = scratchFolder();
const RED = [255, 0, 0, 255];
const BLUE = [0, 0, 255, 255];

/** A red, one-sided square that faces +Z, or -Z when turned. Each name makes a root node. */
async function writeSquare(file, { size = 1, at = [0, 0, 0], turned = false, names = [''] } = {}) {
  const document = new Document();
  document.createBuffer();
  const corners = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0].map((value) => value * size);
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', document.createAccessor().setType('VEC3').setArray(new Float32Array(corners)))
    .setMaterial(document.createMaterial().setBaseColorFactor([1, 0, 0, 1]));
  const mesh = document.createMesh().addPrimitive(primitive);
  const scene = document.createScene();
  for (const name of names) {
    scene.addChild(
      document
        .createNode(name)
        .setMesh(mesh)
        .setTranslation(at)
        .setRotation(turned ? [0, 1, 0, 0] : [0, 0, 0, 1]),
    );
  }
  await writeFile(join(folder, file), await new NodeIO().writeBinary(document));
  return file;
}

async function render(...args) {
  const result = await manyview(['render', ...args, '--tile-size', '50', '--clear-color', '0000ff'], folder);
  expect(result, result.stderr).toMatchObject({ status: 0, stdout: '' });
  return { ...result, ...(await readPng(join(folder, 'out.png'))) };
}

describe('render', () => {
  test('frames each model alike, whatever its size, its place and the way it faces', async () => {
    const files = [
      await writeSquare('metre.glb'),
      await writeSquare('millimetre.glb', { size: 0.001 }),
      await writeSquare('continent.glb', { size: 4e6 }),
      await writeSquare('map-tile.glb', { size: 100, at: [4e6, 1e6, -4.8e6] }),
      await writeSquare('backwards.glb', { turned: true }),
      await writeSquare('empty.glb', { names: [] }),
    ];
    const { width, height, pixel, stderr } = await render(
      ...files,
      '--shading',
      'flat',
      '--azimuth',
      '0',
      '--elevation',
      '0',
    );
    expect([width, height]).toEqual([150, 100]);
    // 92% of 50 pixels leaves 2 on each side.
    const edges = [1, 2, 47, 48];
    for (const [scene, file] of files.entries()) {
      const [left, top] = [50 * (scene % 3), 50 * Math.floor(scene / 3)];
      const expected = file === 'empty.glb' ? [BLUE, BLUE, BLUE, BLUE] : [BLUE, RED, RED, BLUE];
      expect(
        edges.map((x) => pixel(left + x, top + 25)),
        file,
      ).toEqual(expected);
      expect(
        edges.map((y) => pixel(left + 25, top + y)),
        file,
      ).toEqual(expected);
    }
    expect(stderr.match(/\S+(?=: nothing in it is visible)/g)).toEqual(['empty.glb']);
  });

  test('lights a model alike from every side, and fills up the grid with the background', async () => {
    const file = await writeSquare('ground.glb');
    const { pixel } = await render(
      file,
      '--up',
      'z',
      '--elevation',
      '90',
      '--scene-count',
      '3',
      '--shading',
      'lambert',
    );
    // Ambient, key and fill on a surface that faces the camera, in sRGB.
    const red = 255 * (1.055 * (0.16 + 0.78 * 0.622 + 0.13 * 0.521) ** (1 / 2.4) - 0.055);
    for (const [x, y] of [
      [25, 25],
      [75, 25],
      [25, 75],
    ])
      expect(Math.abs(pixel(x, y)[0] - red)).toBeLessThan(1.5);
    expect(pixel(75, 75)).toEqual(BLUE);
  });

  test.each([
    [['missing.glb', '-o', 'never.png'], /^error: .*missing\.glb/m],
    [['a.glb', 'b.glb', '--scene-count', '1', '-o', 'never.png'], /^error: 2 files do not fit in 1 scene/m],
    [['a.glb', '--tile-size', 'big', '-o', 'never.png'], /^error: .*--tile-size.*'big'/m],
  ])('refuses %j in one line, and writes nothing', async (args, message) => {
    const { status, stderr } = await manyview(['render', ...args], folder);
    expect(status).toBe(1);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(existsSync(join(folder, 'never.png'))).toBe(false);
  });

  test('never writes the picture over a model', async () => {
    const file = await writeSquare('precious.glb');
    const before = await readFile(join(folder, file));
    expect(await manyview(['render', '-o', file, file], folder)).toMatchObject({ status: 1 });
    expect(await readFile(join(folder, file))).toEqual(before);
  });
});

test('info lists templates, goes on after a bad file, and lets no name drive the terminal', async () => {
  const files = [
    await writeSquare('pair.glb', { size: 2, names: ['left', 'right\u001b[2J'] }),
    'missing.glb',
    await writeSquare('unnamed.glb'),
    inCheckout('assets/models/arm.glb'),
  ];
  const { status, stdout, stderr } = await manyview(['info', ...files], folder);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^error: .*missing\.glb/m);
  expect(stdout).toContain('pair.glb: 2 templates, 4 triangles, 0 textures, 1 batch\n');
  expect(stdout).toMatch(/^ {2}right\\u001b\[2J +2 +0 +1 +1 +0 +2 x 2 x 0$/m);
  expect(stdout).toMatch(/unnamed\.glb: 1 template, 2 triangles[\s\S]*whole: true/);
  expect(stdout).toMatch(/^ {2}arm +[\d,]+ +0 +\d+ +\d+ +4 /m);
});
