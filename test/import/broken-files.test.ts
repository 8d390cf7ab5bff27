import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { type RawGltf, square, squarePositions } from './raw-gltf.js';
import { failure, load, utf8 } from './support.js';

const glb = square().glb();

test.each([
  ['an empty file', new Uint8Array(), 'invalid-file', /is empty/],
  ['a cut GLB', glb.subarray(0, -10), 'invalid-file', /truncated/],
  ['a cut GLB header', glb.subarray(0, 10), 'invalid-file', /truncated/],
  ['a cut glTF', utf8(square().text().slice(0, 99)), 'invalid-file', /JSON is malformed or truncated/],
  ['an error page', utf8('\n<!DOCTYPE html><title>404</title>'), 'invalid-file', /HTML page/],
  ['an LFS pointer', utf8('version https://git-lfs.github.com/spec/v1\nsize 9\n'), 'invalid-file', /git lfs pull/],
  ['glTF 1.0', utf8('{"asset":{"version":"1.0"},"meshes":{}}'), 'unsupported-format', /glTF 1\.0/],
  ['a GLB of version 1', glb.with(4, 1), 'unsupported-format', /glTF 1\.0/],
  ['FBX', utf8('Kaydara FBX Binary  \0'), 'unsupported-format', /FBX/],
  ['a gzipped GLB', gzipSync(glb), 'unsupported-format', /Unpack/],
  ['other JSON', utf8('{"keyframes":[]}'), 'unknown-format', /not glTF/],
  ['prose', utf8('very little to see\nfor a renderer'), 'unknown-format', /not glTF/],
])('%s', async (_, bytes, code, cause) => {
  const error = await failure(load(new File([bytes], 'mug.glb')));
  expect(error).toMatchObject({ code, message: expect.stringMatching(cause) });
  expect(error.message).toMatch(/^mug\.glb: /);
});

const chain = (g: RawGltf, length: number, children: (previous: number) => number[]) => {
  for (let i = 0; i < length; i++) g.json.scenes[0].nodes = [g.add('nodes', { children: children(i) })];
};
const instanced = (g: RawGltf, count: number) => {
  const TRANSLATION = g.add('accessors', { componentType: 5126, type: 'VEC3', count });
  g.json.nodes[0].extensions = { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION } } };
};
const meshopt = (g: RawGltf, members: object) => {
  const view = { buffer: 0, byteLength: 48, byteStride: 12, count: 4, mode: 'ATTRIBUTES', ...members };
  g.json.bufferViews[0].extensions = { EXT_meshopt_compression: view };
};
const draco = (g: RawGltf, ...stream: number[]) => {
  const bufferView = g.view(new Uint8Array([...utf8('DRACO'), 2, 2, 1, 0, 0, 0, ...stream]));
  g.primitive.extensions = { KHR_draco_mesh_compression: { bufferView, attributes: { POSITION: 0 } } };
};

type Case = [message: RegExp, change: (gltf: RawGltf) => unknown];

test.each<Case>([
  [/cycle: nodes\[0\]/, (g) => (g.json.nodes[0].children = [g.add('nodes', { children: [0] })])],
  [/nodes\[0\] refers to meshes\[7\]/, (g) => (g.json.nodes[0].mesh = 7)],
  [/scene refers to scenes\[1\]/, (g) => (g.json.scene = 1)],
  [/primitives\[0\] refers to materials\[0\]/, (g) => (g.primitive.material = 0)],
  [/attributes.NORMAL refers to accessors\[9\]/, (g) => (g.primitive.attributes.NORMAL = 9)],
  [/nodes\[0\].mesh: .*-1/, (g) => (g.json.nodes[0].mesh = -1)],
  [/nodes\[0\].matrix: .*16/, (g) => (g.json.nodes[0].matrix = [1])],
  [/accessors\[0\].count is missing/, (g) => delete g.json.accessors[0].count],
  [
    /index 4, out of range for 4 vertices/,
    (g) => (g.primitive.indices = g.accessor('SCALAR', new Uint8Array([0, 1, 4]))),
  ],
  [/accessors\[0\] needs .* count of 2000000000/, (g) => (g.json.accessors[0].count = 2e9)],
  [/bufferViews\[0\] ends at byte 1000048/, (g) => (g.json.bufferViews[0].byteOffset = 1e6)],
  [/buffers\[0\] is truncated/, (g) => (g.json.buffers[0].byteLength = 1e9)],
  [/is VEC2, not VEC3/, (g) => (g.primitive.attributes.POSITION = 1)],
  [/4 positions, but its TEXCOORD_0 .* 3/, (g) => (g.json.accessors[1].count = 3)],
  [
    /POSITION .* not finite: element 1/,
    (g) => (g.primitive.attributes.POSITION = g.accessor('VEC3', squarePositions.with(4, 1 / 0))),
  ],
  [
    /transform of nodes\[0\] is not finite/,
    (g) => [chain(g, 1, () => [0]), g.json.nodes.map((node: object) => Object.assign(node, { scale: [1e30, 1, 1] }))],
  ],
  [
    /mesh view selects indices 3 to 9/,
    (g) => (g.json.nodes[0].extras = { meshViewIndexOffset: 6, meshViewIndexCount: 6 }),
  ],
  [/meshopt data of bufferViews\[0\] is corrupt/, (g) => meshopt(g, {})],
  [/meshopt has no 4 TRIANGLES/, (g) => meshopt(g, { mode: 'TRIANGLES' })],
  [/Draco data of meshes\[0\].primitives\[0\]/, (g) => draco(g, 2, 4, 9, 9)],
])('an invalid glTF: %s', async (message, change) => {
  expect(await failure(load(square(change).glb()))).toMatchObject({
    code: 'invalid-file',
    message: expect.stringMatching(message),
  });
});

test.each<Case>([
  [/depth of nesting/, (g) => chain(g, 20000, (previous) => [previous])],
  [/count of nodes, by every path/, (g) => chain(g, 60, (previous) => [previous, previous])],
  [/has no bufferView/, (g) => Object.assign(g.json.accessors[0], { bufferView: undefined, count: 1e9 })],
  [
    /count of placed primitives/,
    (g) => [instanced(g, 1e6), g.json.meshes[0].primitives.push(g.primitive, g.primitive)],
  ],
  [
    /count of placed indices/,
    (g) => [instanced(g, 1e6), Object.assign(g.primitive, { indices: g.accessor('SCALAR', new Uint8Array(9000)) })],
  ],
  [/with bufferViews\[0\], the decoded geometry/, (g) => meshopt(g, { count: 1e8 })],
  [/with meshes\[0\].primitives\[0\], the decoded geometry/, (g) => draco(g, 0x80, 0x80, 0x80, 0x40, 4)],
])('a small file that would expand without bound: %s', async (message, change) => {
  expect(await failure(load(square(change).glb()))).toMatchObject({
    code: 'limit-exceeded',
    message: expect.stringMatching(message),
  });
});
