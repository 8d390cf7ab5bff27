import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { FileOptions } from '../../src/api/types.js';
import { picture, quadrantColors } from './pictures.js';
import { colorsOf, failure, folder, load, near, serve, utf8 } from './support.js';

const png = await picture().png().toBuffer();
const codesOf = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

describe('an OBJ', () => {
  const geometry = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\n';
  const obj = (library = 'a.mtl') => `mtllib ${library}\n${geometry}usemtl a\nf 1/1 2/1 3/1\n`;
  const open = async (files: Record<string, string | Uint8Array>, options?: FileOptions) =>
    load(join(await folder({ 'a.obj': obj(), ...files }), 'a.obj'), options);
  const materialOf = async (statements: string, files = {}) =>
    (await open({ 'a.mtl': `newmtl a\n${statements}`, ...files })).primitive.material;

  test('is split by material, across several libraries and names with spaces', async () => {
    const faces =
      'f 1 2 3\nusemtl Material #25\nf 1 2 3 4\nusemtl b # blue\nl 1 2\nf 2 3 4\nusemtl Material #25\nf 1 3 4\n';
    const { parts, warnings } = await open({
      'a.obj': `mtllib my colours.mtl b.mtl\n${geometry}${faces}`,
      'my colours.mtl': 'newmtl Material #25\nKd 1 0 0\nnewmtl Material #26\nKd 0 1 0\nmap_Kd unused.png',
      'b.mtl': Buffer.from('\ufeffnewmtl b\r\n\tKd 0 0 1 # blue\r\n', 'utf16le'),
    });
    expect(parts.map(({ primitive: { indices, material } }) => [[...indices], material.baseColor])).toEqual([
      [
        [0, 1, 2],
        [1, 1, 1, 1],
      ],
      [
        [0, 1, 2, 0, 2, 3, 0, 2, 3],
        [1, 0, 0, 1],
      ],
      [
        [1, 2, 3],
        [0, 0, 1, 1],
      ],
      [
        [0, 1],
        [0, 0, 1, 1],
      ],
    ]);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['Kd 0.5', { baseColor: near([0.21404, 0.21404, 0.21404, 1]), alphaMode: 'opaque' }],
    ['Kd 0,5 1 0\nd 0.25\nTr 0.25', { baseColor: near([0.21404, 1, 0, 0.25]), alphaMode: 'blend' }],
    ['Tr 0.25', { baseColor: [1, 1, 1, 0.75] }],
    ['Kd\xa00 1 0', { baseColor: [0, 1, 0, 1] }],
    ['Tr 1', { alphaMode: 'opaque' }],
    ['Ks 1 1 1\nNs 30\nKe 1 0 0', { roughness: 0.5, metallic: 0, emissive: [1, 0, 0] }],
    ['Pr 0.25\nPm 1', { roughness: 0.25, metallic: 1 }],
  ])('with %j has %j', async (statements, expected) => {
    expect(await materialOf(statements)).toMatchObject(expected);
  });

  test('has textures beside their library, placed as the options say', async () => {
    const { primitive } = await open({
      'a.obj': obj('looks\\a.mtl'),
      'looks/a.mtl': 'newmtl a\nKd 0 0 0\nmap_Kd -s 2 4 1 -o 0.5 0.25 -clamp on maps\\\\1 b.png',
      'looks/maps/1 b.png': png,
    });
    const { baseColor, textures } = primitive.material;
    expect([baseColor, colorsOf(textures.baseColor)]).toEqual([[1, 1, 1, 1], quadrantColors]);
    // The file's V of 0 is our 1, and has to come out as the file's 0.25, which is our 0.75.
    expect(textures.baseColor).toMatchObject({
      transform: [2, 0, 0, 4, 0.5, 0.75 - 4],
      sampler: { wrapU: 'clamp-to-edge' },
    });
  });

  test.each([
    ['mask', [0, 255, 255, 0]],
    ['blend', [0, 64, 128, 255]],
  ])('has an opacity map as alpha, to %s by', async (alphaMode, alphas) => {
    const greys = alphas.map((grey) => [grey, grey, grey, 255]);
    const files = { 'a.png': png, 'd.png': await picture(4, 4, greys).png().toBuffer() };
    const material = await materialOf('map_Kd a.png\nmap_d d.png', files);
    expect(material.alphaMode).toBe(alphaMode);
    expect(colorsOf(material.textures.baseColor)).toEqual(quadrantColors.map((rgba, i) => rgba.with(3, alphas[i])));
  });

  test('loads without its library or its textures, and says so', async () => {
    expect(codesOf(await open({}))).toEqual(['ignored-materials']);
    expect(codesOf(await open({ 'a.mtl': 'newmtl other' }))).toEqual(['ignored-materials']);
    const files = { 'a.mtl': 'newmtl a\nmap_Kd gone.png\nmap_Ke a.tif', 'a.tif': 'II*' };
    expect(codesOf(await open(files))).toEqual(['missing-image', 'missing-image']);
    expect((await failure(open({ 'a.mtl': 'newmtl a\nmap_Kd gone.png' }, { missingImages: 'error' }))).code).toBe(
      'file-not-found',
    );
  });

  test('loads without a texture that cannot be read, unless missingImages is an error', async () => {
    const files = { 'a.mtl': 'newmtl a\nmap_Kd .' };
    expect(codesOf(await open(files))).toEqual(['missing-image']);
    expect((await failure(open(files, { missingImages: 'error' }))).code).toBe('read-failed');
  });

  test('reaches no other host', async () => {
    const { origin, requests } = await serve((_, response) => response.end(png));
    expect((await failure(open({ 'a.obj': obj(`${origin}/a.mtl`) }))).code).toBe('uri-refused');
    expect((await failure(open({ 'a.mtl': `newmtl a\nmap_Kd ${origin}/a.png` }))).code).toBe('uri-refused');
    expect(requests).toEqual([]);
  });
});

describe('a PLY', () => {
  const xyz = 'element vertex 4\nproperty float x\nproperty float y\nproperty float z\n';
  const faces = (count: number) => `element face ${count}\nproperty list uchar uchar vertex_indices\n`;
  const rows = '0 0 0\n1 0 0\n1 1 0\n0 1 0\n';
  const positions = [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];
  const text = (header: string, body: string) => utf8(`ply\nformat ascii 1.0\n${header}end_header\n${body}`);
  const binary = (end: string, values: number[]) =>
    Buffer.concat([
      utf8(`ply\nformat binary_little_endian 1.0\n${xyz}end_header${end}`),
      new Uint8Array(new Float32Array(values).buffer),
    ]);

  test('has UVs and textures by face, and splits only the vertices on a seam', async () => {
    const header = `comment TextureFile a.png\ncomment TextureFile B b.png\n${xyz}${faces(2)}property list uchar float texcoord\nproperty int texnumber\n`;
    const asked: string[] = [];
    const resolve = (uri: string) => (asked.push(uri) ? png : undefined);
    const { parts } = await load(text(header, `${rows}3 0 1 2 6 0 0 1 0 1 1 0\n3 0 2 3 6 0 0 .5 .25 0 1 1\n`), {
      resolve,
    });
    expect(asked).toEqual(['a.png', 'B b.png']);
    expect(parts.map(({ primitive }) => [...primitive.indices])).toEqual([
      [0, 1, 2],
      [0, 3, 4],
    ]);
    expect([...(parts[0].primitive.uvs[0] ?? [])]).toEqual([0, 1, 1, 1, 1, 0, 0.5, 0.75, 0, 0]);
    expect(colorsOf(parts[1].primitive.material.textures.baseColor)).toEqual(quadrantColors);
  });

  test('has ids by face, which both halves of a quad keep', async () => {
    const file = text(
      `${xyz}${faces(4)}property int object_id\n`,
      `${rows}4 0 1 2 3 70000\n2 0 1 5\n3 0 1 2 -1\n3 0 1 3 9\n`,
    );
    expect([...((await load(file)).primitive.semanticIds ?? [])]).toEqual([70000, 70000, 0, 9]);
  });

  test('has ids by vertex, of which a triangle takes the commonest', async () => {
    const file = text(
      `${xyz}property ushort object_id\n${faces(3)}`,
      '0 0 0 4\n1 0 0 5\n1 1 0 4\n0 1 0 5\n3 0 1 2\n3 1 3 0\n3 0 1 3\n',
    );
    expect([...((await load(file)).primitive.semanticIds ?? [])]).toEqual([4, 5, 5]);
  });

  test.each([
    ['CRLF after end_header alone', binary('\r\n', positions), []],
    ['more values than properties', text(xyz, rows.replaceAll('\n', ' 9 9\n')), ['extra-data']],
    ['a list that it never writes', text(`${xyz}property list uchar uint vertex_indices\n`, rows), []],
    ['all rows on one line', text(xyz, rows.replaceAll('\n', ' ')), []],
    ['each value on a line', text(xyz, rows.replaceAll(' ', '\n')), []],
  ])('with %s has its vertices', async (_, bytes, codes) => {
    const loaded = await load(bytes);
    expect([[...loaded.primitive.positions], codesOf(loaded)]).toEqual([positions, codes]);
  });

  test.each([
    [
      'binary rows longer than it says',
      binary('\n', [0, 0, 0, 9, 1, 0, 0, 9, 1, 1, 0, 9, 0, 1, 0, 9]),
      /16 bytes follow/,
    ],
    ['more vertices than it says', text(xyz + faces(1), `${rows}0 2 0\n3 0 1 2\n`), /bytes follow/],
    ['a short row', text(xyz, rows.replace('1 0 0', '1 0').replace('0 1 0', '0 1 0 0')), /line 9: expected a number/],
  ])('with %s is refused', async (_, bytes, message) => {
    expect((await failure(load(bytes))).message).toMatch(message);
  });
});
