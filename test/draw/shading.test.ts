import { mat4 } from 'gl-matrix';
import { describe, expect, test } from 'vitest';
import { glb, png, quad, solidPng } from '../support/glb.js';
import { capture, expectNear, IDENTITY, ORTHO, pixel, placed, testRenderer, toSrgb } from '../support/gpu.js';

/** One pixel of a quad at the origin, seen head-on from 3 m. */
async function patch(options: object, ...parts: object[]) {
  const renderer = await testRenderer({ tileSize: [1, 1], colorSpace: 'passthrough', ambient: 0, ...options });
  await renderer.addFile(
    glb(
      'quad',
      parts.map((part) => ({ ...quad, ...part })),
    ),
  );
  for (let scene = 0; scene < renderer.sceneCount; scene++) {
    renderer.addMeshHierarchy(scene, 'quad');
    renderer.updateCamera(scene, ORTHO, placed([0, 0, -3]));
  }
  const expectColor = async (linear: number[], tolerance = 1, scene = 0) =>
    expectNear(
      pixel(await capture(renderer), 'color', 0, 0, scene).slice(0, 3),
      linear.map((value) => Math.min(value, 1) * 255),
      tolerance,
    );
  return { renderer, expectColor };
}
const headOn = { type: 'directional', direction: [0, 0, -5] };
const grays = (value: number) => [value, value, value];

describe('Lambert', () => {
  test('sums ambient, directional and point lights, in each scene apart', async () => {
    const { renderer, expectColor } = await patch(
      { shading: 'lambert', ambient: 0.1, sceneCount: 2 },
      { color: [1, 0.5, 1, 1] },
    );
    renderer.addLight(0, { type: 'directional', direction: [-4, 0, -3], color: [0.5, 0.5, 0] });
    renderer.addLight(0, { type: 'directional', direction: [0, 0, 1] });
    const lamp = renderer.addLight(0, { type: 'point', position: [0, 1.2, 1.6], color: [0, 0, 4], range: 3 });
    renderer.setEnvironment(1, { ambient: 0.6 });
    await expectColor([0.4, 0.2, 0.1 + (4 * 0.8 * (1 - (2 / 3) ** 4) ** 2) / 5]);
    await expectColor([0.6, 0.3, 0.6], 1, 1);
    renderer.updateLight(0, lamp, { range: Infinity });
    await expectColor([0.4, 0.2, 0.1 + (4 * 0.8) / 5]);
    renderer.clearLights(0);
    await expectColor([0.1, 0.05, 0.1]);
  });

  test('takes any number of lights', async () => {
    const { renderer, expectColor } = await patch({ shading: 'lambert' }, {});
    for (let i = 0; i < 500; i++) renderer.addLight(0, { ...headOn, color: grays(0.001) });
    await expectColor(grays(0.5));
  });

  test('a light moves with its node, and goes with it', async () => {
    const { renderer, expectColor } = await patch({ shading: 'lambert' }, {});
    const node = renderer.addEmptyNode(0, { parent: renderer.addEmptyNode(0) });
    renderer.addLight(0, { type: 'point', position: [0, 0, 1], color: [1, 0, 0], node });
    renderer.addLight(0, { ...headOn, color: [0, 1, 0], node });
    renderer.setTransformation(0, node - 1, mat4.rotateY([], IDENTITY, Math.PI / 3));
    renderer.setTransformation(0, node, placed([0, 0, 1]));
    await expectColor([0.5 / 5, 0.5, 0]);
    renderer.removeNode(0, node - 1);
    await expectColor([0, 0, 0]);
  });

  test('is done in linear light, and encoded as sRGB', async () => {
    const { renderer, expectColor } = await patch(
      { shading: 'lambert', colorSpace: 'srgb' },
      { texture: solidPng([188, 255, 0, 255]) },
    );
    renderer.addLight(0, { ...headOn, color: grays(0.5) });
    await expectColor([toSrgb(0.25) / 255, toSrgb(0.5) / 255, 0]);
  });
});

describe('spot lights', () => {
  test.each([
    { shading: 'lambert', angles: {}, inner: 0, outer: Math.PI / 4 },
    { shading: 'lambert', angles: { innerConeAngle: 0.5, outerConeAngle: 0.5 }, inner: 0.5, outer: 0.5 },
    { shading: 'pbr', angles: { innerConeAngle: 0.3, outerConeAngle: 0.6 }, inner: 0.3, outer: 0.6 },
  ])(
    'are point lights times the cone factor: $shading, $inner to $outer',
    async ({ shading, angles, inner, outer }) => {
      const { renderer } = await patch({ shading, sceneCount: 2, tileSize: [65, 1] }, {});
      const lamp = { position: [0, 0, 1], color: grays(1.8), range: 4 };
      const node = renderer.addEmptyNode(0);
      // The node turns the cone down onto the quad, and its scale leaves the angles alone.
      renderer.setTransformation(0, node, mat4.scale([], mat4.fromYRotation([], Math.PI / 2), [2, 2, 2]));
      renderer.addLight(0, { type: 'spot', ...lamp, ...angles, position: [-0.5, 0, 0], direction: [3, 0, 0], node });
      renderer.addLight(1, { type: 'point', ...lamp });
      const frame = await capture(renderer);
      for (let x = 0; x < 65; x++) {
        const cosine = Math.cos(Math.atan((x - 32) / 32.5));
        const share = (cosine - Math.cos(outer)) / Math.max(Math.cos(inner) - Math.cos(outer), 0.001);
        const cone = Math.min(Math.max(share, 0), 1) ** 2;
        expectNear([pixel(frame, 'color', x, 0, 0)[0]], [pixel(frame, 'color', x, 0, 1)[0] * cone], 1.5);
      }
    },
  );
});

test.each(['lambert', 'pbr'])(
  'a light whose node gives it no place or direction is off, and spoils no other: %s',
  async (shading) => {
    const { renderer } = await patch({ shading, ambient: 0.2 }, {});
    const node = renderer.addEmptyNode(0);
    renderer.addLight(0, { ...headOn, color: grays(0.5) });
    const expected = (await capture(renderer)).color;
    renderer.addLight(0, { ...headOn, node, shadow: true });
    renderer.addLight(0, { type: 'spot', position: [0, 0, 1], direction: [0, 0, -1], node, shadow: true });
    renderer.setTransformation(0, node, placed([0, 0, 1], 0));
    expect((await capture(renderer)).color).toEqual(expected);
    renderer.addLight(0, { type: 'point', position: [0, 0, 1], node });
    for (const value of [Number.NaN, Infinity]) {
      renderer.transformations(0).fill(value, node * 16, node * 16 + 16);
      expect((await capture(renderer)).color).toEqual(expected);
    }
  },
);

test.each(['lambert', 'pbr'])('unlit materials and instances ignore lights in %s', async (shading) => {
  const color = [0.2, 0.4, 0.6, 1];
  await (await patch({ shading }, { color, material: { extensions: { KHR_materials_unlit: {} } } })).expectColor(
    color.slice(0, 3),
  );
  const { renderer, expectColor } = await patch({ shading }, { color });
  await expectColor([0, 0, 0]);
  renderer.setAppearance(0, 0, { unlit: true });
  await expectColor(color.slice(0, 3));
});

describe('pbr', () => {
  const pbr = (part: object, options = {}) => patch({ shading: 'pbr', ...options }, part);

  test('a white light head-on returns about the base colour, of a rough dielectric and of a rough white metal', async () => {
    for (const [metallicFactor, color] of [
      [0, [0.8, 0.4, 0.2]],
      [1, [1, 1, 1]],
    ]) {
      const { renderer, expectColor } = await pbr({
        color: [...color, 1],
        material: { pbrMetallicRoughness: { metallicFactor } },
      });
      renderer.addLight(0, { ...headOn, color: grays(0.5) });
      // The lobe of the roughest metal is 1/4 here, and has an albedo of 1 - ln 2 to make up for.
      await expectColor(
        color.map((value) => (value / 2) * (metallicFactor ? 0.25 / (1 - Math.LN2) : 1)),
        4,
      );
    }
  });

  test("a highlight has the height that GGX gives it, with roughness and metalness from the texture's G and B", async () => {
    const metallicRoughnessTexture = { index: solidPng([0, 102, 255, 255]) };
    const { renderer, expectColor } = await pbr({
      color: [1, 0.5, 0, 1],
      material: { pbrMetallicRoughness: { metallicFactor: 1, metallicRoughnessTexture } },
    });
    renderer.addLight(0, { ...headOn, color: grays(0.05) });
    const peak = 0.05 / (4 * 0.4 ** 4);
    await expectColor([peak, peak / 2, 0], 6);
  });

  test('ambient light keeps a metal from going black, less its occlusion, and emission adds to it', async () => {
    const halves = png(2, 1, [0, 0, 0, 255, 0, 0, 255, 255]);
    const material = {
      pbrMetallicRoughness: { metallicFactor: 1 },
      occlusionTexture: { index: png(2, 1, [255, 0, 0, 255, 51, 0, 0, 255]), strength: 0.5, texCoord: 1 },
      emissiveTexture: { index: halves, extensions: { KHR_texture_transform: { offset: [0.5, 0] } } },
      emissiveFactor: [1, 1, 0.1],
      extensions: { KHR_materials_emissive_strength: { emissiveStrength: 3 } },
    };
    const { expectColor } = await pbr(
      { color: [1, 0.5, 0, 1], material, uvs: Array(8).fill(0.25), uvs1: Array(8).fill(0.75) },
      { ambient: 0.5 },
    );
    await expectColor([0.3, 0.15, 0.3]);
  });

  test.each([
    { name: 'derived tangents', part: {}, scale: 1 },
    { name: 'given tangents', part: { tangents: Array(4).fill([1, 0, 0, 1]).flat() }, scale: 1 },
    { name: 'derived tangents, mirrored', part: {}, scale: -1 },
    { name: 'given tangents, mirrored', part: { tangents: Array(4).fill([1, 0, 0, 1]).flat() }, scale: -1 },
    {
      name: 'given tangents, mirrored in the file',
      part: { tangents: Array(4).fill([1, 0, 0, 1]).flat(), node: { scale: [-1, 1, 1] } },
      scale: 1,
      x: -1,
    },
  ])("a normal map's red leans right and its green leans up: $name", async ({ part, scale, x = scale }) => {
    // (0.36, 0.48, 0.8)
    const normalTexture = { index: solidPng([173, 189, 230, 255]) };
    const { renderer, expectColor } = await pbr({ ...part, color: [0.9, 0.9, 0.9, 1], material: { normalTexture } });
    renderer.setTransformation(0, 0, placed([0, 0, 0], [scale, 1, 1]));
    renderer.addLight(0, { type: 'directional', direction: [-x, 0, 0], color: [1, 0, 0] });
    renderer.addLight(0, { type: 'directional', direction: [0, -1, 0], color: [0, 1, 0] });
    renderer.addLight(0, { ...headOn, color: [0, 0, 1] });
    await expectColor(
      [0.36, 0.48, 0.8].map((cosine) => cosine * 0.9),
      6,
    );
  });

  test('its textures are uploaded in this mode only', async () => {
    const part = { material: { normalTexture: { index: solidPng([128, 128, 255, 255]) } } };
    const counts = [];
    for (const shading of ['lambert', 'pbr'])
      counts.push((await patch({ shading }, part)).renderer.meshHierarchyStats('quad').textures);
    expect(counts).toEqual([0, 1]);
  });
});

describe('alpha', () => {
  const outputs = ['color', 'depth', 'instanceId'];
  const pane = (color: number[], z: number, material = { alphaMode: 'BLEND' }) => ({
    color,
    material,
    node: { translation: [0, 0, z] },
  });

  test('blended surfaces go far to near, in each scene, and count for depth from alpha 0.5', async () => {
    const panes = [pane([1, 0, 0, 0.25], 2), pane([0, 0, 1, 1], 0, { alphaMode: 'OPAQUE' }), pane([0, 1, 0, 0.6], 1)];
    const { renderer, expectColor } = await patch({ outputs, sceneCount: 2 }, ...panes);
    renderer.setTransformation(1, 0, placed([0, 0, 0], [1, 1, -1]));
    renderer.updateCamera(1, ORTHO, mat4.rotateY([], placed([0, 0, -4]), Math.PI));
    for (const scene of [0, 1]) await expectColor([0.25, 0.6 * 0.75, 0.4 * 0.75], 1, scene);
    expectNear((await renderer.read()).depth, [2, 3], 1e-5);
  });

  test.each([
    [0.2, 0.3, 0],
    [0.4, 0.3, 1],
    [1, 1.5, 0],
    [0, 0, 1],
  ])(
    'a mask of alpha %f and cutoff %f shows as %i, to a sensor without colour too',
    async (alpha, alphaCutoff, shown) => {
      const part = { texture: solidPng([255, 255, 255, alpha * 255]), material: { alphaMode: 'MASK', alphaCutoff } };
      const { renderer } = await patch({ outputs }, part);
      const sensor = renderer.addSensor({ tileSize: [1, 1], outputs: ['depth'] });
      sensor.updateCamera(0, ORTHO, placed([0, 0, -1]));
      expect([...(await capture(renderer)).color]).toEqual([shown * 255, shown * 255, shown * 255, 255]);
      expectNear((await capture(sensor)).depth, [shown], 1e-5);
    },
  );
});
