import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { cube, type Geometry, glb, quad } from '../support/glb.js';
import { capture, placed } from '../support/gpu.js';
import type { Shot, Thing } from './ray-cast.js';
import { faultsOf, lookAt, meshOf, stage } from './shots.js';

function painted(geometry: Geometry, colorOf: number[] | ((vertex: number) => number[]), doubleSided = false) {
  const colors = Array.from({ length: geometry.positions.length / 3 }, (_, vertex) =>
    Array.isArray(colorOf) ? colorOf : colorOf(vertex),
  );
  return meshOf(geometry, { colors: Float32Array.from(colors.flat()), doubleSided });
}

const [white, red, green] = [
  [1, 1, 1, 0.6],
  [1, 0, 0, 0.8],
  [0, 1, 0, 0.4],
].map((color) => painted(cube, color));
const jar = painted(cube, (vertex) => [vertex < 8 ? 1 : 0, vertex % 8 < 4 ? 1 : 0, vertex < 16 ? 0 : 1, 0.4], true);
const opaque = meshOf(cube);
const at = (mesh, place: number[], size: number | number[], more = {}) => ({
  mesh,
  matrix: placed(place, size),
  ...more,
});

/** One mesh of three panes, listed from near to far: translucent, opaque and opaque. */
const panes = painted(
  {
    positions: [0.4, 0, -0.4].flatMap((z) => Array.from(quad.positions, (value, i) => (i % 3 === 2 ? z : value / 2))),
    indices: [0, 4, 8].flatMap((first) => Array.from(quad.indices, (index) => first + index)),
  },
  (vertex) =>
    [
      [0, 0, 1, 0.3],
      [1, 0, 0, 1],
      [0, 1, 0, 1],
    ][vertex >> 2],
);

const SCENES: Record<string, Thing[]> = {
  'content before the centre': [at(white, [0, 0, 0], 0.6), at(red, [0, 0, 0.2], 0.25)],
  'content behind the centre': [at(red, [0, 0, -0.2], 0.25), at(white, [0, 0, 0], 0.6)],
  'three deep': [at(red, [0.1, 0, 0.15], 0.35), at(white, [0, 0, 0], 0.7), at(green, [0.15, 0, 0.25], 0.15)],
  'a double-sided jar': [at(jar, [0, 0, 0], 0.6), at(red, [0.1, 0, 0.2], 0.25), at(green, [0, 0, -1.2], 0.3)],
  'a jar in a jar': [at(jar, [0.1, 0.1, 0.1], 0.35), at(jar, [0, 0, 0], 0.7), at(red, [0.1, 0.1, 0.2], 0.15)],
  'glasses on and under a glass table': [
    at(white, [0, 0, 0], [1, 0.02, 1]),
    at(red, [0.3, 0.23, -0.6], 0.2),
    at(green, [-0.2, -0.23, 0.6], 0.2),
  ],
  'opaque parts of a blended mesh': [{ mesh: panes }],
  'faded in faded': [at(opaque, [0, 0, 0], 0.6, { opacity: 0.3 }), at(red, [0, 0, 0.2], 0.25, { opacity: 0.9 })],
  'an opacity of one half': [at(opaque, [0, 0, 0], 0.7, { opacity: 0.5 }), at(opaque, [0, 0, 0], 0.3)],
  'an opacity of 0': [at(opaque, [0, 0, 0], 0.7, { opacity: 0 }), at(red, [0, 0, 0], 0.3)],
};

const CAMERAS = {
  'from above': { projection: mat4.perspective([], 0.8, 1, 0.1, 20), view: lookAt([0.7, 1.3, 2.5]) },
  'from below': { projection: mat4.perspective([], 0.8, 1, 0.1, 20), view: lookAt([-1.5, -1.1, -2.2]) },
  orthographic: { projection: mat4.ortho([], -1, 1, -1, 1, 0.1, 20), view: lookAt([-0.9, 1.2, 2.5]) },
};

test('translucent things blend in the order in which a ray meets them', async () => {
  const shots: Shot[] = Object.entries(SCENES).flatMap(([scene, things]) =>
    Object.entries(CAMERAS).map(([side, camera]) => ({ name: `${scene}, ${side}`, things, ...camera })),
  );
  const renderer = await stage(shots, { tileSize: [20, 20], outputs: ['color', 'depth', 'instanceId'] });
  expect(faultsOf(await capture(renderer), shots)).toEqual([]);
});

test('a mask keeps all of a surface whose alpha equals its cutoff', async () => {
  const things = [{ mesh: opaque, template: 'masked', matrix: placed([0, 0, 0], 0.7) }];
  const shots = Object.entries(CAMERAS).map(([name, camera]) => ({ name, things, ...camera }));
  const renderer = await stage(shots, { tileSize: [20, 20], outputs: ['instanceId'] }, (renderer) =>
    renderer.addFile(glb('masked', [{ ...cube, material: { alphaMode: 'MASK', alphaCutoff: 1 } }])),
  );
  expect(faultsOf(await capture(renderer), shots)).toEqual([]);
});
