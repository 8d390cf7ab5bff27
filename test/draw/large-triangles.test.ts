import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import type { MeshData, Renderer } from '../../src/index.js';
import { cube, glb, quad } from '../support/glb.js';
import { capture, IDENTITY, placed } from '../support/gpu.js';
import { product, type Shot, type Thing } from './ray-cast.js';
import { ALL_OUTPUTS, faultsOf, lookAt, meshOf, stage, turned } from './shots.js';

const SIDES = [1, 10, 100, 500, 3000, 20_000];
const projection = mat4.perspective([], 1.1, 1, 0.02, Infinity);
const box = meshOf(cube);

/** A square in y = 0 that faces up. Its texture repeats every `period` of its units. */
function floor(side: number, period = 4): MeshData {
  const corners = [-1, 1, 1, 1, 1, -1, -1, -1].map((value) => (value * side) / 2);
  const positions = [0, 2, 4, 6].flatMap((at) => [corners[at], 0, corners[at + 1]]);
  const normals = Array(4).fill([0, 1, 0]).flat();
  return meshOf({ positions, normals, indices: quad.indices, uvs: corners.map((value) => value / period + 0.5) });
}

const unit = floor(1, 1);
const scaled = (side: number, y = side, z = side) => placed([0, 0, 0], [side, y, z]);
const WAYS: Record<string, (side: number) => Thing> = {
  vertices: (side) => ({ mesh: floor(side) }),
  node: (side) => ({ mesh: floor(1, 4 / side), matrix: scaled(side) }),
  'node, unevenly': (side) => ({ mesh: floor(1, 4 / side), matrix: scaled(side, 1, side / 3) }),
  'node, flat': (side) => ({ mesh: floor(1, 4 / side), matrix: scaled(side, 0) }),
  bake: (side) => ({ mesh: floor(1, 4 / side), bake: scaled(side) }),
  file: (side) => ({ mesh: floor(1, 4 / side), inFile: scaled(side), template: `floor ${side}` }),
  'a slab': (side) => ({ mesh: box, matrix: placed([0, -0.05, 0], [side / 2, 0.05, side / 2]), texture: null }),
  'running ahead': (side) => ({ mesh: unit, matrix: placed([0, 0, 0.25 - side / 2], side), texture: null }),
};

const PLACES = {
  floor: IDENTITY,
  wall: turned(Math.PI / 2, [0, 0, 1]),
  ceiling: turned(Math.PI, [1, 0, 0]),
  tilted: turned(0.4, [1, 0.3, 0.6]),
  'far off': placed([4096, 64, -2048]),
};

/** A sheet and a 4 cm cube on a floor, all moved to a place, under the `index`th of many low cameras. */
function shotOf(name: string, ground: Thing, place: number[], index: number, thickness = 0.002): Shot {
  const things = [
    { texture: 'ramp', ...ground },
    { mesh: box, matrix: placed([0, thickness / 2, 0], [0.15, thickness / 2, 0.15]), tint: [1, 0, 0, 1] },
    { mesh: box, matrix: placed([0.2, 0.02, -0.1], 0.02), tint: [0, 1, 0, 1] },
  ].map((thing) => ({ ...thing, matrix: product(place, thing.matrix ?? IDENTITY) }));
  const height = [0.5, 0.25, 0.1][index % 3];
  const around = name.includes('ahead') ? Math.sin(index) / 2 : index * 2.4;
  const eye = [0.55 * Math.sin(around), height, 0.55 * Math.cos(around)];
  const up = index % 4 ? [0, 1, 0] : [0.3, 1, 0.1];
  return { name, things, projection, view: product(lookAt(eye, [0, 0, 0], up), mat4.invert([], place)) };
}

const places = Object.entries(PLACES);
/** The sheet's own corners are snapped, so it has to be about 1/16 pixel thick: 2 mm in a tile of 24 pixels. */
const shotsWith = (thickness: number) =>
  Object.entries(WAYS)
    .flatMap(([way, groundOf]) => SIDES.map((side) => ({ name: `${side} m by ${way}`, ground: groundOf(side), side })))
    .map(({ name, ground, side }, index) => {
      // Floats cannot turn 20 km to within the sheet's thickness.
      const [where, place] = places[index % 5 === 3 && side > 500 ? 0 : index % 5];
      return shotOf(`${where} of ${name}`, ground, place, index, thickness);
    });

async function addFiles(renderer: Renderer) {
  for (const side of SIDES)
    await renderer.addFile(glb(`floor ${side}`, [{ ...floor(1, 4 / side), node: { scale: [side, side, side] } }]));
}

test.each([
  { size: 24, thickness: 0.002, traceAbove: undefined },
  { size: 8, thickness: 0.006, traceAbove: Infinity },
])('floors, walls and ceilings of any size, and what lies on them, are right in $size pixels', async (options) => {
  const { size, thickness, traceAbove } = options;
  const shots = shotsWith(thickness);
  const outputs = size > 8 ? ALL_OUTPUTS : ['depth', 'instanceId'];
  const renderer = await stage(shots, { tileSize: [size, size], outputs, traceAbove }, addFiles);
  expect(faultsOf(await capture(renderer), shots, { depth: 2e-3 })).toEqual([]);
});

test.each([
  { size: 96, thickness: 0.001, samples: 1, outputs: ['depth', 'instanceId'] },
  { size: 24, thickness: 0.002, samples: 4, outputs: ['color'] },
])('so they are in $size pixels of $samples samples', async ({ size, thickness, samples, outputs }) => {
  const shots = shotsWith(thickness).filter((_, index) => [1, 3, 4, 5, 8, 16, 23].includes(index));
  const renderer = await stage(shots, { tileSize: [size, size], outputs, samples });
  expect(faultsOf(await capture(renderer), shots, { depth: 2e-3, samples })).toEqual([]);
});

test('a floor that is translucent, or seen without perspective, is as right', async () => {
  const orthographic = mat4.ortho([], -0.4, 0.4, -0.4, 0.4, 0.01, 10);
  const others = SIDES.flatMap((side, index) => {
    const plain = shotOf(`orthographic ${side} m`, { mesh: floor(side) }, IDENTITY, index);
    const faded = shotOf(`faded ${side} m`, { mesh: floor(side), opacity: 0.75 }, IDENTITY, index);
    // What blends is never traced, and past 500 m SwiftShader can lose it to the horizon.
    return [
      { ...plain, projection: orthographic, view: product(placed([0, 0, -3]), plain.view) },
      ...(side > 500 ? [] : [faded]),
    ];
  });
  const renderer = await stage(others, { tileSize: [24, 24], outputs: ['color', 'depth', 'instanceId'] });
  expect(faultsOf(await capture(renderer), others, { depth: 2e-3 })).toEqual([]);
});
