import fc from 'fast-check';
import { mat4 } from 'gl-matrix';
import { expect, test } from 'vitest';
import { type FileOptions, ManyviewError, type Renderer, type Source } from '../../src/node/index.js';
import { capture, ORTHO, testRenderer } from '../support/gpu.js';
import { collada, texturedCollada } from './collada.js';
import { pack, packagings, plainPackaging, type Scene, scenes } from './packaging.js';
import { basis, bc1, ktx2, picture, quadrants } from './pictures.js';
import { type Json, RawGltf, texturedSquare } from './raw-gltf.js';
import { load, utf8 } from './support.js';

/** MANYVIEW_FUZZ=20 runs twenty times as many cases, from a new seed. */
const effort = Number(process.env.MANYVIEW_FUZZ ?? 0);
const runs = (count: number) => (effort ? { numRuns: count * effort } : { numRuns: count, seed: 1 });

async function draw(renderer: Renderer, source: Source, options: FileOptions) {
  const file = await renderer.addFile(source, options);
  renderer.updateCamera(0, ORTHO, mat4.create());
  renderer.addMeshHierarchy(0, file.names[0]);
  const { color } = await capture(renderer);
  renderer.clear(0);
  renderer.removeFile(file);
  return color as Uint8Array;
}

test('repackaging a scene never changes its picture', async () => {
  const renderer = await testRenderer({ tileSize: [32, 32], clearColor: [0, 0, 0, 0] });
  const property = fc.asyncProperty(scenes, packagings, async (scene, packaging) => {
    const expected = await draw(renderer, ...(await pack(scene, plainPackaging)));
    const actual = await draw(renderer, ...(await pack(scene, packaging)));
    expect(expected).toContain(255);
    // Draco rounds, and a triangle that starts at another corner interpolates a little differently.
    expect(Math.max(...actual.map((value, i) => Math.abs(value - expected[i])))).toBeLessThanOrEqual(1);
  });
  await fc.assert(property, runs(60));
});

const scene: Scene = [
  {
    size: [8, 8],
    colors: Array(4).fill([9, 99, 199]),
    textured: true,
    mirrored: false,
    places: [
      [0, 0],
      [-0.5, 0],
    ],
  },
];
const packed = async (changes: object) => (await pack(scene, { ...plainPackaging, ...changes }))[0];

const rigged = texturedSquare(await picture().jpeg().toBuffer(), (g) => {
  const joints = [g.add('nodes', { translation: [0, 0, 0], rotation: [0, 0, 0, 1] })];
  Object.assign(g.json.nodes[0], { children: joints, weights: [0.5] });
  g.json.nodes[0].skin = g.add('skins', {
    joints,
    inverseBindMatrices: g.accessor('MAT4', mat4.create() as Float32Array),
  });
  const [JOINTS_0, WEIGHTS_0] = [new Uint8Array(16), Array(16).fill(0.25)].map((values) => g.accessor('VEC4', values));
  Object.assign(g.primitive.attributes, { JOINTS_0, WEIGHTS_0, NORMAL: 0 });
  g.primitive.targets = [{ POSITION: 0 }];
  const extensions = { KHR_texture_transform: { scale: [2, 2], rotation: 1, texCoord: 0 } };
  Object.assign(g.json.materials[0], { alphaMode: 'MASK', alphaCutoff: 0.5, normalTexture: { index: 0, extensions } });
  g.json.nodes[1] = { ...g.json.nodes[1], mesh: 0, extras: { meshViewIndexOffset: 0, meshViewIndexCount: 3 } };
});

const glbs = [
  rigged.glb(),
  await packed({ interleaved: true, sparse: true, placement: 'instancing', image: 'webp' }),
  await packed({ compression: 'draco', image: 'ktx2' }),
  await packed({ compression: 'meshopt', quantized: true }),
];
const images = [
  await basis([quadrants()]),
  await basis([quadrants()], { uastc: true }),
  await basis([quadrants()], { container: 'basis' }),
  ktx2(133, 8, [bc1(1, 2, 3, 4), bc1(5)]),
];
const plyHeader =
  'element vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar uchar vertex_indices\nend_header\n';
const meshes = [
  utf8(
    'solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n',
  ),
  new Uint8Array(184).fill(63, 84).with(80, 2),
  utf8(`ply\nformat ascii 1.0\n${plyHeader}0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n`),
  new Uint8Array([...utf8(`ply\nformat binary_big_endian 1.0\n${plyHeader}`), ...Array(36).fill(63), 3, 0, 1, 2]),
  utf8('v 0 0 0 1 0 0\nv 1 0 0\nv .2 .2 0\nv 0 1 0\nvt 0 0\nvn 0 0 1\nf 2/1/1 3/1/1 -1/1/1 1/1/1\nl 1 2\n'),
];

const png = await picture(4).png().toBuffer();
const pngUri = `data:;base64,${png.toString('base64')}`;
const library = 'newmtl a\nKd 1 0.5 0\nKs 1 1 1\nNs 9\nd 0.5\nKe 0 1 0\nmap_Kd -s 2 2 -clamp on a.png\nmap_d b.png\n';
const usingLibrary = utf8('mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 1\nf 1 2 3\nusemtl a\nf 1/1 2/1 3/1\n');
const texturedPly = `ply\nformat ascii 1.0\ncomment TextureFile a.png\n${plyHeader}0 0 0\n1 0 0\n0 1 0\n3 0 1 2 6 0 0 1 0 0 1 0 7\n`;
const faceProperties = 'property list uchar float texcoord\nproperty int texnumber\nproperty int object_id\nend_header';
meshes.push(usingLibrary, utf8(texturedPly.replace('end_header', faceProperties)));

const steps = '<rotate>0 0 1 9</rotate><matrix>1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</matrix>';
const holed = '<polygons><input semantic="VERTEX" offset="0"/><ph><p>0 1 2 3</p><h>4 5 6</h></ph></polygons>';
const colladas = [
  texturedCollada(pngUri),
  collada({ shader: '<diffuse><color>1 0 0 1</color></diffuse><transparency><float>0.5</float></transparency>' }),
  collada({
    asset: '<unit meter="0.1"/>',
    primitives: holed,
    nodes: `<node>${steps}<instance_geometry url="#square"/></node>`,
  }),
];

/** Replaces one word of the XML in a way that leaves it well formed, or drops an element. */
const editedXml = fc
  .tuple(
    fc.constantFrom(...colladas),
    fc.noBias(fc.nat()),
    fc.constantFrom('', '-1', '0', '2', '0.5', '1e40', 'NaN', '4294967296', '#square'),
  )
  .map(([text, slot, value]) => {
    const words = [...text.matchAll(/(?<==")[^"]*|(?<=[> ])[\d.]+(?=[ <])|<(\w+)[^<>]*(\/>|>[^<]*<\/\1>)/g)];
    const { 0: word, index } = words[slot % words.length];
    return utf8(text.slice(0, index) + value + text.slice(index + word.length));
  });

/** Overwrites a few bytes, from `start` on, and may cut the end off. */
const damaged = (files: Uint8Array[], start = (_: Uint8Array) => 0) =>
  fc
    .tuple(
      fc.constantFrom(...files.keys()),
      fc.array(fc.tuple(fc.noBias(fc.nat()), fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0xff, 0x39))), {
        minLength: 1,
        maxLength: 3,
      }),
      fc.oneof({ arbitrary: fc.constant(null), weight: 4 }, fc.noBias(fc.nat())),
    )
    .map(([index, writes, cut]) => {
      const bytes = Uint8Array.from(files[index]);
      for (const [at, value] of writes) bytes[start(bytes) + (at % (bytes.length - start(bytes)))] = value;
      return cut === null ? bytes : bytes.subarray(0, cut % bytes.length);
    });

const binaryStart = (glb: Uint8Array) => 28 + new DataView(glb.buffer, glb.byteOffset).getUint32(12, true);
const slotsOf = (json: Json): [Json, string][] =>
  Object.entries(json).flatMap(
    ([key, value]) => [[json, key], ...(typeof value === 'object' ? slotsOf(value) : [])] as [Json, string][],
  );
const oddValues = [
  undefined,
  null,
  -1,
  0,
  1,
  2,
  3,
  4,
  0.5,
  5121,
  5126,
  65536,
  2 ** 31,
  1e30,
  '',
  'VEC4',
  true,
  [],
  [0, 0],
  {},
];

/** Replaces one value anywhere in the JSON. */
const edited = fc
  .tuple(fc.constantFrom(...glbs.keys()), fc.noBias(fc.nat()), fc.constantFrom(...oddValues))
  .map(([index, slot, value]) => {
    const glb = Buffer.from(glbs[index]);
    const json = JSON.parse(glb.toString('utf8', 20, binaryStart(glb) - 8));
    const slots = slotsOf(json);
    const [holder, key] = slots[slot % slots.length];
    holder[key] = value;
    return Object.assign(new RawGltf(), { json, binary: glb.subarray(binaryStart(glb)) }).glb();
  });

test.each([
  ['JSON', edited],
  ['binary data', damaged(glbs, binaryStart)],
  ['GLB', damaged(glbs)],
  ['GPU texture', damaged(images).map((image) => texturedSquare(image).glb())],
  ['STL, PLY or OBJ', damaged(meshes)],
  ['COLLADA', fc.oneof(editedXml, editedXml, damaged(colladas.map(utf8)))],
])('a file with damaged %s loads, or gives a ManyviewError that explains itself', async (_, files) => {
  const renderer = await testRenderer({ tileSize: [8, 8], shading: 'pbr', onWarning() {} });
  const outcomes = new Set<string>();
  const property = fc.asyncProperty(files, async (bytes) => {
    try {
      await draw(renderer, bytes, {
        whole: true,
        name: 'damaged',
        resolve: (uri) => (uri === 'a.mtl' ? utf8(library) : png),
      });
      outcomes.add('drawn');
    } catch (error) {
      expect(error).toBeInstanceOf(ManyviewError);
      // The last resort for a fault of our own says this.
      expect((error as Error).message).toMatch(/^damaged: (?!it cannot be decoded)/);
      expect((error as ManyviewError).code).not.toBe('gpu-error');
      expect(renderer.hasMeshHierarchy('damaged')).toBe(false);
      outcomes.add('refused');
    }
  });
  await fc.assert(property, runs(100));
  expect(outcomes).toEqual(new Set(['drawn', 'refused']));
});

test('an OBJ with a damaged material library loads with finite materials', async () => {
  const property = fc.asyncProperty(damaged([utf8(library)]), async (bytes) => {
    const { parts } = await load(usingLibrary, {
      resolve: (uri) => (uri === 'a.mtl' ? bytes : png),
      missingImages: 'warn',
    });
    expect(parts).toHaveLength(2);
    for (const { baseColor, emissive, roughness } of parts.map(({ primitive }) => primitive.material)) {
      expect([...baseColor, ...emissive, roughness].filter((value) => !(value >= 0 && value <= 1))).toEqual([]);
    }
  });
  await fc.assert(property, runs(100));
});
