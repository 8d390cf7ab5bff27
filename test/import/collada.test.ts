import { join } from 'node:path';
import { vec3 } from 'gl-matrix';
import { expect, test } from 'vitest';
import type { Part } from '../../src/import/model.js';
import { collada, texturedCollada } from './collada.js';
import { picture, quadrantColors } from './pictures.js';
import { colorsOf, failure, folder, load, near, serve, utf8 } from './support.js';

/** The corners of all triangles or lines, in the template's space. */
const cornersOf = (parts: Part[]) =>
  parts.flatMap(({ primitive: { indices, positions }, transform }) =>
    [...indices].flatMap((i) => [...vec3.transformMat4([0, 0, 0], positions.subarray(3 * i, 3 * i + 3), transform)]),
  );

/** The sum of the triangles' areas, negative for those that face -Z. */
function areaOf(parts: Part[]) {
  const p = cornersOf(parts);
  let area = 0;
  for (let i = 0; i < p.length; i += 9)
    area += (p[i + 3] - p[i]) * (p[i + 7] - p[i + 1]) - (p[i + 4] - p[i + 1]) * (p[i + 6] - p[i]);
  return area / 2;
}

const VERTEX = '<input semantic="VERTEX" source="#vertices" offset="0"/>';
const INSTANCE = '<instance_geometry url="#square"/>';
const point = `<lines>${VERTEX}<p>2 2</p></lines>`;

test.each([
  ['triangles', '<p>0 1 2 0 2 3</p>', 16],
  ['polylist', '<vcount>4 3</vcount><p>0 1 2 3 4 5 6</p>', 16.5],
  ['polygons', '<p>0 1 2 3</p><p>4 5 6</p>', 16.5],
  ['polygons', '<ph><p>0 1 2 3</p><h>4 5 6</h></ph>', 15.5],
  ['tristrips', '<p>0 1 3 2</p><p>4 5 6</p>', 16.5],
  ['trifans', '<p>0 1 2 3</p><p>6 5 4</p>', 15.5],
])('<%s>%s covers its area', async (name, lists, area) => {
  expect(areaOf((await load(utf8(collada({ primitives: `<${name}>${VERTEX}${lists}</${name}>` })))).parts)).toBe(area);
});

test('line strips are lines', async () => {
  const { parts } = await load(utf8(collada({ primitives: `<linestrips>${VERTEX}<p>0 1 2</p></linestrips>` })));
  expect([parts[0].primitive.topology, cornersOf(parts)]).toEqual(['lines', [0, 0, 0, 4, 0, 0, 4, 0, 0, 4, 4, 0]]);
});

test.each([
  ['<unit meter="0.01"/>', false, [0.04, 0.04, 0]],
  ['<unit meter="0,0254"/><up_axis>Z_UP</up_axis>', false, [0.1016, 0, -0.1016]],
  ['<unit meter="2"/><up_axis>Z_UP</up_axis>', true, [8, 8, 0]],
  ['<up_axis>X_UP</up_axis>', false, [-4, 4, 0]],
])('%s with keepUpAxis %s takes (4, 4, 0) to %j', async (asset, keepUpAxis, expected) => {
  const { parts } = await load(utf8(collada({ asset, primitives: point })), { keepUpAxis });
  expect(cornersOf(parts).slice(0, 3)).toEqual(near(expected));
});

test.each([
  ['<translate>1 0 0</translate><rotate>0 0 1 90</rotate><scale>2 1 1</scale>', [-3, 8, 0]],
  ['<matrix>0 -1 0 1  1 0 0 2  0 0 1 3  0 0 0 1</matrix>', [-3, 6, 3]],
  ['<lookat>0 0 1  -1 0 1  0 1 0</lookat>', [0, 4, -3]],
  ['<skew>45  0 1 0  1 0 0</skew>', [8, 4, 0]],
])('%s takes (4, 4, 0) to %j', async (steps, expected) => {
  const { parts } = await load(
    utf8(collada({ primitives: point, nodes: `<node>${steps}<node>${INSTANCE}</node></node>` })),
  );
  expect(cornersOf(parts).slice(0, 3)).toEqual(near(expected));
});

test('instances of a node share its primitive, and a skin shows its bind pose', async () => {
  const libraries = `<library_nodes><node id="part">${INSTANCE}</node></library_nodes><library_controllers><controller id="skin">
    <skin source="#square"><bind_shape_matrix>1 0 0 0 0 1 0 0 0 0 1 7 0 0 0 1</bind_shape_matrix></skin></controller></library_controllers>`;
  const nodes = ['<instance_node url="#part"/>', '<instance_node url="#part"/>', '<instance_controller url="#skin"/>']
    .map((instance, i) => `<node><translate>0 0 ${i}</translate>${instance}</node>`)
    .join('');
  const { parts } = await load(utf8(collada({ libraries, nodes })));
  expect(parts.map(({ transform }) => transform[14])).toEqual([0, 1, 7]);
  expect(new Set(parts.map(({ primitive }) => primitive)).size).toBe(1);
  expect(parts[0].primitive.material.isDefault).toBe(true);
});

const transparent = (mode: string, color: string, amount: number) =>
  `<transparent opaque="${mode}"><color>${color}</color></transparent><transparency><float>${amount}</float></transparency>`;

test.each([
  ['', 1],
  [transparent('A_ONE', '1 1 1 0.5', 0.5), 0.25],
  [transparent('RGB_ZERO', '0.25 0.25 0.25 1', 1), 0.75],
  [transparent('RGB_ZERO', '0 0 0 1', 1), 1],
  [transparent('A_ONE', '1 1 1 1', 0), 1],
])('an orange material with %j has the opacity %f', async (more, opacity) => {
  const { material } = (await load(utf8(collada({ shader: `<diffuse><color>1 0.5 0 1</color></diffuse>${more}` }))))
    .primitive;
  expect(material).toMatchObject({
    baseColor: near([1, 0.21404, 0, opacity]),
    alphaMode: opacity < 1 ? 'blend' : 'opaque',
  });
});

test.each(['maps/a%20b.png', 'file://./maps/a b.png', '<ref>maps/a b.png</ref>', 'file:///C:/art/maps.png'])(
  'the texture %s is read, with the UV set that is bound to it',
  async (uri) => {
    const png = await picture().png().toBuffer();
    const root = await folder({ 'a.dae': texturedCollada(uri), 'maps/a b.png': png, 'maps.png': png });
    const { material, uvs } = (await load(join(root, 'a.dae'))).primitive;
    const { sampler } = material.textures.baseColor ?? expect.unreachable();
    expect(colorsOf(material.textures.baseColor)).toEqual(quadrantColors);
    expect([sampler.wrapU, sampler.wrapV]).toEqual(['clamp-to-edge', 'repeat']);
    expect([...(uvs[0] ?? [])]).toEqual([0, 1, 1, 1, 1, 0, 0, 0]);
  },
);

test('a missing texture is an error, or a warning if asked', async () => {
  const path = join(await folder({ 'a.dae': texturedCollada('gone.png') }), 'a.dae');
  expect((await failure(load(path))).code).toBe('file-not-found');
  expect((await load(path, { missingImages: 'warn' })).warnings.map(({ code }) => code)).toEqual(['missing-image']);
});

test('entities are not expanded, and nothing is fetched from another host', async () => {
  const { origin, requests } = await serve((_, response) => response.end('1'));
  const doctype = `<!DOCTYPE COLLADA SYSTEM "${origin}/dtd" [<!ENTITY near "1"><!ENTITY far SYSTEM "${origin}/far">]>`;
  for (const entity of ['&near;', '&far;']) {
    const text = collada({ asset: `<unit meter="${entity}"/>` }).replace('?>', `?>${doctype}`);
    expect((await failure(load(utf8(text)))).message).toContain(`its unit is "${entity}"`);
  }
  expect((await failure(load(utf8(texturedCollada(`${origin}/a.png`))))).code).toBe('uri-refused');
  const nodes = `<node><instance_geometry url="${origin}/b.dae#square"/></node>`;
  expect((await failure(load(utf8(collada({ nodes }))))).code).toBe('unsupported-format');
  expect(requests).toEqual([]);
});

test.each([
  ['UTF-16', Buffer.from(`\ufeff${collada()}`, 'utf16le')],
  ['Latin-1 with a bare ampersand', Buffer.from(`\n${collada({ asset: '<title>Müller & Co</title>' })}\0`, 'latin1')],
  ['a namespace prefix', utf8(collada().replace(/<(\/?)(?=\w)/g, '<$1c:'))],
  ['no scene', utf8(collada().replace(/<library_visual_scenes>.*<\/scene>/s, ''))],
])('a file with %s loads', async (_, bytes) => {
  expect(areaOf((await load(bytes)).parts)).toBe(16);
});

const doubling = Array.from(
  { length: 40 },
  (_, i) => `<node id="n${i}">${`<instance_node url="#n${i + 1}"/>`.repeat(2)}</node>`,
);

test.each([
  ['a cut file', collada().slice(0, -40), 'invalid-file', /XML is malformed or truncated/],
  [
    'a bad index',
    collada().replace('2 3</p>', '2 9</p>'),
    'invalid-file',
    /<p> in "square" has the index 9, out of range for 7/,
  ],
  [
    'a word for a number',
    collada().replace('4 4 0', '4 x 0'),
    'invalid-file',
    /<float_array> in "xyz": expected a number/,
  ],
  ['a wrong vcount', collada().replace('>4</vcount>', '>5</vcount>'), 'invalid-file', /does not add up/],
  ['a cycle', collada({ nodes: '<node id="a"><instance_node url="#a"/></node>' }), 'invalid-file', /cycle/],
  ['2^40 paths', collada({ nodes: `${doubling.join('')}<node id="n40"/>` }), 'limit-exceeded', /count of nodes/],
  ['endless nesting', collada({ nodes: '<node>'.repeat(1e5) }), 'invalid-file', /nests too deeply/],
])('%s is refused', async (_, text, code, message) => {
  expect(await failure(load(utf8(text)))).toMatchObject({ code, message: expect.stringMatching(message) });
});
