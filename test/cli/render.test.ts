import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Document, NodeIO } from '@gltf-transform/core';
import { describe, expect, test } from 'vitest';
import { CONFIG, cabinetUrdf, houseDataset } from '../habitat/datasets.js';
import { folderWith } from '../support/folder.js';
import { glb, quad, sphere } from '../support/glb.js';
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

  test('opens up a building, or goes inside, and takes robots, scene instances and folders', async () => {
    const green = '<material name="green"><color rgba="0 1 0 1"/></material>';
    const at = await folderWith({
      ...houseDataset(),
      'more/pole.urdf': `<robot name="pole"><link name="a"><visual><geometry><box size="1 1 8"/></geometry>${green}</visual></link></robot>`,
      'more/square.obj': 'mtllib a.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1 4/1',
      'more/a.mtl': 'newmtl red\nKd 1 0 0\nmap_Kd absent.png',
    });
    const [GREEN, WHITE] = [
      [0, 255, 0, 255],
      [255, 255, 255, 255],
    ];
    const common = ['--shading', 'flat', '--samples', '1', '--azimuth', '0'];
    const { pixel, stderr } = await render(at(CONFIG), at('more'), ...common);
    // The crate, the floor of the empty room, a pole that stands on its Z, and the square without its texture.
    expect([pixel(25, 25), pixel(75, 25), pixel(25, 56), pixel(10, 75), pixel(75, 75)]).toEqual([
      WHITE,
      GREEN,
      GREEN,
      BLUE,
      RED,
    ]);
    expect(stderr).toMatch(/^warning: .*absent\.png/m);

    const inside = await render(at('scenes/room.scene_instance.json'), '--interior', 'inside', ...common);
    expect([inside.width, inside.pixel(25, 0), inside.pixel(25, 49)]).toEqual([50, RED, GREEN]);
  });

  test('gives a metal something to reflect', async () => {
    const material = { pbrMetallicRoughness: { metallicFactor: 1, roughnessFactor: 0.15 } };
    const at = await folderWith({ 'ball.glb': glb('ball', [{ ...sphere(), material }]) });
    const { pixel } = await render(at('ball.glb'), '--elevation', '0', '--samples', '1');
    // A mirror ball shows the floor below its middle, the walls above, and the key light at its upper left.
    const [floor, wall, panel] = [pixel(25, 33)[0], pixel(25, 22)[0], pixel(17, 18)[0]];
    expect([wall - floor > 30, panel - wall > 60]).toEqual([true, true]);
  });

  test('writes straight alpha, so edges keep their colour', async () => {
    const at = await folderWith({ 'tilted.glb': glb('a', [{ ...quad, color: [1, 0, 0, 1] }]) });
    await manyview(
      ['render', at('tilted.glb'), '--tile-size', '50', '--shading', 'flat', '--clear-color', 'transparent'],
      folder,
    );
    const { data } = await readPng(join(folder, 'out.png'));
    const reds = [...data].filter((_, index) => index % 4 === 0 && data[index + 3] > 0 && data[index + 3] < 255);
    expect(reds.length).toBeGreaterThan(20);
    expect(Math.min(...reds)).toBeGreaterThan(250);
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

test("info lists a robot's joints, and what a dataset and its scenes hold and lack", async () => {
  const { 'models/crate.glb': _, ...lacking } = houseDataset();
  const at = await folderWith({ ...lacking, 'cabinet.urdf': cabinetUrdf() });
  const { status, stdout } = await manyview(
    ['info', 'cabinet.urdf', CONFIG, 'scenes/furnished.scene_instance.json'],
    at(),
  );
  expect(status).toBe(0);
  expect(stdout).toContain('cabinet.urdf: a robot of 4 links, 3 joints, 48 triangles, 3 x 5 x 1\n');
  expect(stdout).toMatch(/^ {2}hinge +revolute +-2 +2$/m);
  expect(stdout).toContain(`${CONFIG}: a Habitat dataset of 2 scenes, 1 stage, 1 object,`);
  expect(stdout).toMatch(/^ {2}object +crate +models\/crate\.glb +0 0\.5 0 +9$/m);
  expect(stdout.match(/missing: .*/g)).toEqual(Array(2).fill('missing: models/crate.glb'));
});
