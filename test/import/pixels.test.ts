import { mat4 } from 'gl-matrix';
import { createDefaultContainer } from 'ktx-parse';
import { describe, expect, test } from 'vitest';
import type { FileOptions, Renderer, Source } from '../../src/node/index.js';
import {
  capture,
  expectNear,
  IDENTITY,
  ORTHO,
  pixel,
  placed,
  plainDevice,
  testDevice,
  testRenderer,
} from '../support/gpu.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { texturedCollada } from './collada.js';
import { basis, bc1, ktx2, picture, quadrantColors, quadrants, quadrantsOf } from './pictures.js';
import { square, texturedSquare } from './raw-gltf.js';
import { utf8 } from './support.js';

async function show(renderer: Renderer, source: Source, options: FileOptions = {}) {
  await renderer.addFile(source, { whole: true, name: 'model', ...options });
  renderer.updateCamera(0, ORTHO, IDENTITY);
  renderer.addMeshHierarchy(0, 'model');
  return capture(renderer);
}

const upsideDown = quadrants(
  16,
  16,
  [2, 3, 0, 1].map((i) => quadrantColors[i]),
);

describe.each([
  ['with its compressed formats', testDevice],
  ['with none', plainDevice],
])('on a device %s', (_, device) => {
  test.each([
    ['ETC1S', () => basis([quadrants()]), 8],
    ['UASTC with Zstandard', () => basis([quadrants()], { uastc: true }), 2],
    ['a .basis flipped as in Habitat', () => basis([quadrants()], { container: 'basis', flip: true }), 8],
    [
      'a KTX2 whose rows run upwards',
      async () => ktx2(43, 16, [upsideDown], { keyValue: { KTXorientation: 'ru' } }),
      1,
    ],
  ])('%s shows upright, in its colours', async (_, make, tolerance) => {
    const renderer = await testRenderer({ tileSize: [16, 16], device: await device() });
    const { color } = await show(renderer, texturedSquare(await make()).glb());
    expectNear(quadrantsOf(color ?? [], 16).flat(), quadrantColors.flat(), tolerance);
  });

  test('BC1 shows its colours', async () => {
    const renderer = await testRenderer({ tileSize: [16, 16], device: await device() });
    const { color } = await show(renderer, texturedSquare(ktx2(132, 8, [bc1(0xf800, 0x07e0, 0x001f, 0xffe0)])).glb());
    expect(quadrantsOf(color ?? [], 16)).toEqual(
      quadrantColors.map((rgba) => rgba.map((value) => (value > 99 ? 255 : 0))),
    );
  });
});

test.each(['srgb', 'passthrough'] as const)("a PLY's colours come out as they went in, in %s", async (colorSpace) => {
  const properties = ['float x', 'float y', 'float z', 'uchar red', 'uchar green', 'uchar blue'].map(
    (p) => `property ${p}\n`,
  );
  const vertices = ['-1 -1', '-1 1', '1 1', '1 -1'].map((point) => `${point} 0 30 128 220\n`);
  const faces = 'element face 1\nproperty list uchar int vertex_indices\nend_header\n';
  const ply = `ply\nformat ascii 1.0\nelement vertex 4\n${properties.join('')}${faces}${vertices.join('')}4 0 1 2 3\n`;
  const frame = await show(await testRenderer({ tileSize: [4, 4], colorSpace }), utf8(ply));
  expectNear(quadrantsOf(frame.color ?? [], 4).flat(), Array(4).fill([30, 128, 220, 255]).flat(), 1);
});

test("an OBJ's UVs show an added texture upright", async () => {
  const renderer = await testRenderer({ tileSize: [16, 16] });
  await show(
    renderer,
    utf8('v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n'),
  );
  await renderer.addTexture('quadrants', await picture().png().toBuffer());
  renderer.setAppearance(0, 0, { texture: 'quadrants' });
  expectNear(quadrantsOf((await capture(renderer)).color ?? [], 16).flat(), quadrantColors.flat(), 1);
});

const plyAxes = 'property float x\nproperty float y\nproperty float z';
const plyFace = 'property list uchar int vertex_indices\nproperty list uchar float texcoord';

test.each([
  [
    'an OBJ',
    'mtllib a.mtl\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl a\nf 1/1 2/2 3/3 4/4\n',
  ],
  [
    'a PLY',
    `ply\nformat ascii 1.0\ncomment TextureFile a.png\nelement vertex 4\n${plyAxes}\nelement face 1\n${plyFace}\nend_header
    -1 -1 0\n1 -1 0\n1 1 0\n-1 1 0\n4 0 1 2 3 8 0 0 1 0 1 1 0 1\n`,
  ],
  [
    'a COLLADA file',
    texturedCollada('a.png').replace('<node>', '<node><translate>-1 -1 0</translate><scale>.5 .5 1</scale>'),
  ],
])('%s shows its own texture upright', async (_, text) => {
  const png = await picture().png().toBuffer();
  const resolve = (uri: string) => (uri === 'a.mtl' ? utf8('newmtl a\nmap_Kd a.png') : png);
  const { color = [] } = await show(await testRenderer({ tileSize: [16, 16] }), utf8(text), { resolve });
  expectNear(quadrantsOf(color, 16).flat(), quadrantColors.flat(), 1);
});

test('a KTX2 of linear light is not decoded from sRGB', async () => {
  const dataFormatDescriptor = [{ ...createDefaultContainer().dataFormatDescriptor[0], transferFunction: 1 }];
  const image = ktx2(37, 4, [new Uint8Array(64).fill(55)], { dataFormatDescriptor } as never);
  const { color = [] } = await show(await testRenderer({ tileSize: [16, 16] }), texturedSquare(image).glb());
  expectNear(quadrantsOf(color, 16)[0], [128, 128, 128, 255], 1);
});

test('clear glass lets nine tenths of the light through', async () => {
  const pane = square((g) => {
    const extensions = { KHR_materials_transmission: { transmissionFactor: 1 } };
    g.primitive.material = g.add('materials', { pbrMetallicRoughness: { metallicFactor: 0 }, extensions });
  });
  const { color = [] } = await show(await testRenderer({ tileSize: [16, 16], clearColor: [1, 0, 0, 1] }), pane.glb());
  // A tenth of the unlit pane's white is 89 in sRGB.
  expectNear(quadrantsOf(color, 16)[0], [255, 89, 89, 255], 2);
});

test('a rigid mesh beneath a joint follows setPose', async () => {
  const gltf = square((g) => {
    const sword = g.add('nodes', { mesh: g.add('meshes', structuredClone(g.json.meshes[0])), translation: [0, 0, 2] });
    const [body, hand] = [{}, { translation: [0, 0, 1], children: [sword] }].map((node) => g.add('nodes', node));
    g.json.scenes[0].nodes.push(body, hand);
    g.json.nodes[0].skin = g.add('skins', { joints: [body, hand] });
    g.primitive.attributes.JOINTS_0 = g.accessor('VEC4', new Uint8Array(16));
    g.primitive.attributes.WEIGHTS_0 = g.accessor('VEC4', Array(16).fill(0.25));
  });
  const renderer = await testRenderer({ tileSize: [4, 4], outputs: ['depth'] });
  await show(renderer, gltf.glb());
  renderer.updateCamera(0, ORTHO, placed([0, 0, -8]));
  const depths = async () => {
    const frame = await capture(renderer);
    return [0, 3].flatMap((x) => pixel(frame, 'depth', x, 1));
  };
  expectNear(await depths(), [5, 5], 1e-4);
  renderer.setPose(0, 0, new Float32Array([...IDENTITY, ...placed([1, 0, 4])]));
  expectNear(await depths(), [8, 2], 1e-4);
});

describeShared('files from other programs', () => {
  const meshes = ['base_link.stl', 'multibody.stl', 'reference.ply', 'suzanne.ply'].map(
    (name) => `models/meshes/${name}`,
  );

  test.each([...meshes, ...[0, 1, 2, 3].map((i) => `habitat/kuka/link_${i}.stl`)])('%s shows', async (file) => {
    const renderer = await testRenderer({ tileSize: [32, 32] });
    await show(renderer, sharedPath(file));
    const { min, max } = renderer.meshHierarchyBounds('model');
    renderer.updateCamera(0, mat4.ortho([], min[0], max[0], min[1], max[1], -max[2] - 1, -min[2] + 1), IDENTITY);
    const { color = [] } = await capture(renderer);
    expect(Array.from(color).filter((value, i) => i % 4 === 0 && value > 0).length).toBeGreaterThan(100);
  });

  test('one picture in ETC1S and in UASTC looks alike', async () => {
    const renderer = await testRenderer({ tileSize: [40, 40] });
    await show(renderer, square().glb());
    const pictures: Uint8Array[] = [];
    for (const name of ['2d_etc1s.ktx2', '2d_uastc.ktx2']) {
      await renderer.addTexture(name, sharedPath('models/textures', name));
      renderer.setAppearance(0, 0, { texture: name });
      pictures.push((await capture(renderer)).color as Uint8Array);
    }
    const [etc1s, uastc] = pictures;
    expect(new Set(uastc).size).toBeGreaterThan(10);
    expect(etc1s.reduce((sum, value, i) => sum + Math.abs(value - uastc[i]), 0) / etc1s.length).toBeLessThan(8);
  });
});
