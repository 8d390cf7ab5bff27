import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { loadRobot } from '../../src/robots/index.js';
import { folderWith } from '../support/folder.js';
import { testRenderer } from '../support/gpu.js';
import { bytesOf, expectRejection, joint, link, mesh, squareObj, urdf, visual } from './support.js';

const manifest = (name: string) => `<package format="2"><name>\n  ${name}\n</name></package>`;
const naming = (uri: string) => urdf(link('a', mesh(uri)));
const sideOf = (robot) => robot.bounds().max[0];

/** Each mesh is a square of another side, which tells which was found. */
const WORKSPACE = {
  'src/renamed/package.xml': manifest('own'),
  'src/renamed/meshes/part.obj': squareObj(1),
  'src/renamed/urdf/near #1.obj': squareObj(2),
  'src/tools-main/package.xml': manifest('tools'),
  'src/tools-main/meshes/part.obj': squareObj(3),
  'src/plain/meshes/part.obj': squareObj(4),
  'src/own/meshes/part.obj': squareObj(5),
  'far away/meshes/part.obj': squareObj(6),
};
const ROBOT = 'src/renamed/urdf/robot.urdf';

async function served(path: (name: string) => string) {
  const server = createServer(async (request, response) => {
    const body = await readFile(path(decodeURIComponent(request.url))).catch(() => undefined);
    response.writeHead(body ? 200 : 404).end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/`;
}

test.each([
  ['package://own/meshes/part.obj', 1],
  ['package://plain/meshes/part.obj', 4],
  ['package://given/meshes/part.obj', 6],
  ['../meshes/part.obj', 1],
  ['meshes\\part.obj', 1],
  ['near #1.obj', 2],
  ['file://near%20%231.obj', 2],
])('%s is found on disk and on a server', async (uri, side) => {
  const path = await folderWith({ ...WORKSPACE, [ROBOT]: naming(uri) });
  const [renderer, origin] = [await testRenderer(), await served(path)];
  expect(sideOf(await loadRobot(renderer, path(ROBOT), { packages: { given: path('far away') } }))).toBe(side);
  expect(sideOf(await loadRobot(renderer, origin + ROBOT, { packages: { given: new URL('far away', origin) } }))).toBe(
    side,
  );
});

test("on disk, a sibling's package.xml and a file: URL count too", async () => {
  const path = await folderWith({ ...WORKSPACE, [ROBOT]: naming('package://tools/meshes/part.obj') });
  const other = await folderWith({ 'robot.urdf': naming(pathToFileURL(path('far away/meshes/part.obj')).href) });
  const renderer = await testRenderer();
  expect([
    sideOf(await loadRobot(renderer, path(ROBOT))),
    sideOf(await loadRobot(renderer, other('robot.urdf'))),
  ]).toEqual([3, 6]);
});

test('without package.xml, a package may be any folder above', async () => {
  const path = await folderWith({
    'copy/urdf/r.urdf': naming('package://gone/meshes/a.obj'),
    'copy/meshes/a.obj': squareObj(2),
  });
  expect(sideOf(await loadRobot(await testRenderer(), path('copy/urdf/r.urdf')))).toBe(2);
});

test("resolve is asked once for each URI as written, and for a mesh's own files beside it", async () => {
  const asked = [];
  const files = {
    'package://p/meshes/a.obj': `mtllib ../looks/a.mtl\nusemtl red\n${squareObj()}`,
    'package://p/looks/a.mtl': 'newmtl red\nKd 1 0 0',
  };
  const resolve = (uri: string) => asked.push(uri) && bytesOf(files[uri]);
  const text = urdf(link('a', mesh('package://p/meshes/a.obj'), mesh('package://p/meshes/a.obj')));
  const renderer = await testRenderer();
  for (const source of [bytesOf(text), await renderer.readFile(bytesOf(text))]) {
    await loadRobot(renderer, source, { resolve });
    expect(asked.splice(0)).toEqual(Object.keys(files));
  }
});

const BOX = link('a', visual('<box size="\t2  1e0\n.5 "/>'));
test.each([
  ['a licence before the declaration', bytesOf(`\n<!-- R&D -- all ---- rights -->\n<?xml version="1.0"?>${urdf(BOX)}`)],
  ['an ampersand, and text after the end', bytesOf(`${urdf(BOX, '<note><robot>A & B</robot></note>')}\n</robot>>\0`)],
  ['a macro for Gazebo alone', bytesOf(urdf(BOX, '<gazebo><plugin file="$(find x)/y"/></gazebo>'))],
  ['UTF-16', Buffer.from(`\ufeff${urdf(BOX)}`, 'utf16le')],
  ['Latin-1', Buffer.from(urdf(BOX, link('épaule')), 'latin1')],
])('a file with %s loads', async (_, bytes) => {
  expect((await loadRobot(await testRenderer(), bytes)).bounds().max).toEqual([1, 0.5, 0.25]);
});

const [A, B, C] = ['a', 'b', 'c'].map((name) => link(name));
const mimic = (name, child, leader) => joint(name, 'revolute', 'a', child, `<mimic joint="${leader}"/>`);
test.each([
  [
    urdf('<xacro:include filename="x"/>'),
    'unsupported-format',
    /<xacro:include>.*"xacro robot.urdf.xacro > robot.urdf"/,
  ],
  [urdf(link('a', visual(`<sphere radius="$\{r}"/>`))), 'unsupported-format', /xacro file, as it has "\$\{r}"/],
  ['<mujoco/>', 'unsupported-format', /loadMujocoModel/],
  [
    urdf(A, B, C, joint('j', 'fixed', 'b', 'c'), joint('k', 'fixed', 'c', 'b')),
    'invalid-file',
    /cycle of links: "b" → "c" → "b"/,
  ],
  [
    urdf(A, B, C, joint('j', 'fixed', 'a', 'c'), joint('k', 'fixed', 'b', 'c')),
    'invalid-file',
    /cycle: link "c" .* "j" and "k"/,
  ],
  [urdf(A, B, C, mimic('j', 'b', 'k'), mimic('k', 'c', 'j')), 'invalid-file', /cycle of mimic joints: "j" → "k" → "j"/],
  [urdf(A, B, mimic('j', 'b', 'gone')), 'invalid-file', /"j" that mimics "gone", which is missing/],
  [
    urdf(A, joint('j', 'fixed', 'a', 'gone')),
    'invalid-file',
    /joint "j" names the child link "gone", which is missing/,
  ],
  [urdf(A, B, joint('j', 'screw', 'a', 'b')), 'invalid-file', /joint "j" has the type "screw"/],
  [urdf(A, A), 'invalid-file', /link "a" is defined twice/],
  [urdf(), 'invalid-file', /has no links/],
  [urdf(link('a', visual('<box size="1,5 1 1"/>'))), 'invalid-file', /<box> of link "a" has size="1,5 1 1"/],
  [urdf('<!-- one\ntwo -->', '<link name="a">'), 'invalid-file', /not well-formed XML.*line 3/],
  [urdf(link('a', mesh('good.obj')), link('b', mesh('gone.stl'))), 'file-not-found', /"gone.stl" \(link "b"\)/],
  [urdf(link('a', mesh('good.obj')), link('b', mesh('bad.ply'))), 'invalid-file', /bad\.ply/],
  [naming('package://nowhere/a.stl'), 'file-not-found', /"package:\/\/nowhere\/a.stl".*packages: \{ "nowhere"/],
  [naming('package://lfs/a.stl'), 'invalid-file', /git lfs pull/],
])('fault %# is named, and nothing is added', async (text, code, message) => {
  const files = { 'good.obj': squareObj(), 'bad.ply': 'ply\nformat', 'lfs/a.stl': 'version https://git-lfs' };
  const path = await folderWith({ ...files, 'robot.urdf': text });
  const renderer = await testRenderer();
  const { gpuBytes } = renderer.stats();
  await expectRejection(loadRobot(renderer, path('robot.urdf'), { prefix: '' }), code, message);
  expect([renderer.hasMeshHierarchy('a'), renderer.stats().gpuBytes]).toEqual([false, gpuBytes]);
});

test('a missing texture is an error, or a warning where that is asked for', async () => {
  const warnings = [];
  const renderer = await testRenderer({ onWarning: ({ code }) => warnings.push(code) });
  const file = bytesOf(
    urdf(link('a', visual('<sphere radius="1"/>', '<material><texture filename="gone.png"/></material>'))),
  );
  await expectRejection(loadRobot(renderer, file), 'file-not-found', /"gone.png" \(the texture of link "a"\)/);
  expect(sideOf(await loadRobot(renderer, file, { missingImages: 'warn' }))).toBe(1);
  expect(warnings).toEqual(['missing-image']);
});
