import { mat4, vec3 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { loadMujocoModel } from '../../src/mujoco/index.js';
import { capture, expectNear, pixel, testRenderer } from '../support/gpu.js';
import { compile, posed } from './support.js';

const [X, Y, Z] = [0, 1, 2].map((axis) => [0, 1, 2].map((i) => Number(i === axis)));
const minus = (axis: number[]) => axis.map((value) => -value);

/** Shows a model in scene 0, and gives the function that looks at one point along one direction. */
async function show({ model, data }, rendererOptions = {}, options = {}) {
  const renderer = await testRenderer({ tileSize: [3, 3], ...rendererOptions });
  const shown = await loadMujocoModel(renderer, model, options);
  shown.add(0);
  shown.update(0, data);
  const see = async (point: number[], from: number[], projection = mat4.ortho([], -1e-3, 1e-3, -1e-3, 1e-3, 0, 9)) => {
    const view = mat4.lookAt([], vec3.scaleAndAdd([], point, from, 2), point, from[2] ? Y : Z);
    renderer.updateCamera(0, projection, view);
    return pixel(await capture(renderer), 'color', 1, 1).slice(0, 3);
  };
  return { renderer, shown, see };
}

/** Each texel of the first texture tells its place: red is its column, green its row in its face, and blue its face. */
function labelled(xml: string) {
  const compiled = compile(xml);
  const { tex_data: bytes, tex_width: widths } = compiled.model;
  for (let texel = 0, side = widths[0]; texel < bytes.length / 3; texel++) {
    const row = Math.floor(texel / side);
    bytes.set(
      [(256 * ((texel % side) + 0.5)) / side, (256 * ((row % side) + 0.5)) / side, 50 * Math.floor(row / side)],
      3 * texel,
    );
  }
  return compiled;
}

const textured = (type: string, geom: string, material: string) => `<mujoco>
  <asset>
    <texture name="t" type="${type}" builtin="checker" width="64" height="64"/>
    <material name="m" texture="t" ${material}/>
    <mesh name="tent" vertex="0 0 0  0.7 0 0  0 0.7 0  0 0 0.5" face="0 2 1  0 1 3  0 3 2  1 2 3" texcoord="0 0  1 0  0 1  1 1"/>
  </asset>
  <worldbody><geom ${geom} material="m"/></worldbody>
</mujoco>`;

const BOX = 'type="box" size=".5 .25 .75"';
const UNIFORM = 'texuniform="true"';
const POINT = [0.1, 0.1, 0.15];

// The texture coordinates are those that MuJoCo 4.2's OpenGL renderer shows at the same points.
test.each([
  [BOX, '', POINT, minus(X), [0.7, 0.4]],
  [BOX, UNIFORM, POINT, Z, [0.3, 0.075]],
  ['size=".5"', '', [0.1, 0, -0.15], minus(Y), [0.783, 0.596]],
  ['type="ellipsoid" size=".5 .25 .75"', UNIFORM, [0.1, 0, 0.15], Y, [0.107, 0.107]],
  ['type="cylinder" size=".5 .75"', '', [0.1, 0, 0.15], Y, [0.217, 0.4]],
  ['type="cylinder" size=".5 .75"', UNIFORM, [0.2, 0.1, 0], minus(Z), [0.35, 0.3]],
  ['type="capsule" size=".5 .75"', '', [0, 0.1, 0.85], X, [0.033, 0.873]],
  ['type="capsule" size=".5 .75"', '', [0.2, 0.1, 0], minus(Z), [0.076, 0.7]],
  ['type="plane" size=".5 .25 1"', UNIFORM, POINT, Z, [0.3, 0.075]],
  ['type="plane" size="0 0 1"', 'texrepeat="2 3"', POINT, Z, [0.6, 0.35]],
  ['type="plane" size="0 .25 1"', '', POINT, Z, [0.55, 0.8]],
  ['type="mesh" mesh="tent"', 'texrepeat="2 3"', [0.14, 0.07, 0], minus(Z), [0.4, 0.3]],
])('a 2D texture lies on %s %s as in MuJoCo', async (geom, material, point, from, uv) => {
  const { see } = await show(labelled(textured('2d', geom, material)));
  expectNear(await see(point, from), [256 * uv[0], 256 * uv[1], 0], 3);
});

// By OpenGL's table of cube faces, for the direction of the point that is seen.
test.each([
  [BOX, '', X, [0.4, 0.3, 0]],
  [BOX, UNIFORM, Y, [0.7, 0.8, 2]],
  ['size=".5"', '', minus(Z), [0.396, 0.396, 5]],
  ['type="cylinder" size=".5 .75"', '', minus(X), [0.602, 0.398, 1]],
])('a cube texture lies on %s %s by direction', async (geom, material, from, [u, v, face]) => {
  const { see } = await show(labelled(textured('cube', geom, material)));
  expectNear(await see(POINT, from), [256 * u, 256 * v, 50 * face], 4);
});

test('the skybox stands with +Z up', async () => {
  const xml = '<mujoco><asset><texture type="skybox" builtin="flat" width="32" height="192"/></asset></mujoco>';
  const { see } = await show(labelled(xml));
  // MuJoCo looks the world's x, y, z up at the cube's x, z, -y.
  for (const [towards, [u, v, face]] of [
    [
      [1, 0.4, 0.2],
      [0.7, 0.4, 0],
    ],
    [
      [0.2, 0.4, 1],
      [0.6, 0.3, 2],
    ],
    [
      [0.4, -1, -0.2],
      [0.7, 0.6, 4],
    ],
  ]) {
    expectNear(
      await see([0, 0, 0], minus(towards), mat4.perspective([], 0.01, 1, 1, 9)),
      [256 * u, 256 * v, 50 * face],
      4,
    );
  }
});

test("a geom's own colour counts over its material's, and both come out as written", async () => {
  const { see } = await show(
    compile(`<mujoco><asset><material name="m" rgba="0.2 0.4 0.6 1"/></asset><worldbody>
      <geom size=".4" material="m"/><geom size=".4" pos="1 0 0" material="m" rgba="0.8 0.2 0 1"/><geom size=".4" pos="2 0 0"/>
    </worldbody></mujoco>`),
  );
  const colors = [await see([0, 0, 0], Z), await see(X, Z), await see([2, 0, 0], Z)];
  expectNear(colors.flat(), [51, 102, 153, 204, 51, 0, 128, 128, 128], 1);
});

const lit = (headlight: string, light: string) => `<mujoco>
  <asset><texture type="skybox" builtin="flat" rgb1="0 0.5 1" rgb2="1 0 0" width="2" height="12"/></asset>
  <visual><headlight ${headlight}/></visual><statistic center="0 0 0" extent="2"/>
  <worldbody>
    <geom type="plane" size="4 4 1" rgba="1 1 1 1"/>
    <geom type="box" size=".2 .2 .01" pos="-.5 0 1"/>
    <camera name="aslant" pos="0 -1.732 1" zaxis="0 -1.732 1"/>
    <body><joint type="slide" axis="1 0 0"/><inertial pos="0 0 0" mass="1" diaginertia="1 1 1"/>${light}</body>
  </worldbody>
</mujoco>`;
const AS_MUJOCO = { shading: 'lambert', colorSpace: 'passthrough' };
const grey = (level: number) => [255 * level, 255 * level, 255 * level];

test('the headlight turns with the camera, and a directional light casts a shadow', async () => {
  const light = '<light type="directional" dir="0.6 0 -0.8" diffuse=".5 .5 .5" ambient=".1 .1 .1"/>';
  const compiled = compile(lit('ambient=".1 .1 .1" diffuse=".4 .4 .4"', light));
  const { renderer, shown, see } = await show(compiled, AS_MUJOCO);
  shown.updateCamera(renderer, 0, compiled.data, 'aslant');
  expectNear(await see([2, 0, 0], Z), grey(0.2 + 0.4 * 0.5 + 0.5 * 0.8), 2);
  expectNear(await see([0.25, 0, 0], Z), grey(0.2 + 0.4 * 0.5), 2);
});

test('a spot light is as bright as in MuJoCo, ends at its cutoff, casts a shadow and rides on its body', async () => {
  const compiled = compile(lit('active="0"', '<light pos="0 0 2" diffuse=".6 .6 .6" cutoff="40" exponent="0"/>'));
  const { shown, see } = await show(compiled, { shading: 'lambert' }, { skybox: false });
  expectNear(await see([0, 0, 0], Z), grey(0.6), 2);
  expect((await see([1, 0, 0], Z))[0]).toBeGreaterThan(120);
  expect([await see([1.8, 0, 0], Z), await see([-1, 0, 0], Z)]).toEqual([grey(0), grey(0)]);
  shown.update(
    0,
    posed(compiled.model, ({ qpos }) => qpos.fill(1.8)),
  );
  expectNear(await see([1.8, 0, 0], Z), grey(0.6), 2);
});
