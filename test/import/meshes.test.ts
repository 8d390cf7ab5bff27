import { describe, expect, test } from 'vitest';
import type { Primitive } from '../../src/import/model.js';
import { failure, load, near, utf8 } from './support.js';

const triangle = [0, 0, 0, 1.5, 0, 0, 0, -25, 0.125];
const cornersOf = ({ indices, positions }: Primitive) =>
  [...indices].flatMap((i) => [...positions.subarray(3 * i, 3 * i + 3)]);

const textStl =
  'solid a b\n facet normal 0 0 0\n  outer loop\n   vertex 0 0 0\n   vertex +1.5 0. .0\n   vertex 0 -2.5E+01 1.25e-1\n  endloop\n endfacet\nendsolid a b\n';
const obj = '# made by hand\no a\nv 0 0 0\nv 1.5 0 0 1\nv 0 -25 0.125\ns off\nf 1 2 3\n';
const plyHeader = (format: string, more = '', faces = 'property list uchar int vertex_indices\n') =>
  `ply\nformat ${format} 1.0\ncomment end_header\nelement vertex 3\nproperty float x\nproperty float y\nproperty double z\n${more}element face 1\n${faces}end_header\n`;
const textPly = `${plyHeader('ascii')}0 0 0\n1.5 0 0\n0 -25 0.125\n3 0 1 2\n`;

function binaryStl(header: string, extra = 0) {
  const bytes = Buffer.alloc(134 + extra);
  bytes.write(header);
  bytes.writeUInt32LE(1, 80);
  for (const [i, value] of triangle.entries()) bytes.writeFloatLE(value, 96 + 4 * i);
  return bytes;
}

function binaryPly(little: boolean, lineEnd = '\n') {
  const body = new DataView(new ArrayBuffer(61));
  for (let i = 0; i < 3; i++) {
    body.setFloat32(16 * i, triangle[3 * i], little);
    body.setFloat32(16 * i + 4, triangle[3 * i + 1], little);
    body.setFloat64(16 * i + 8, triangle[3 * i + 2], little);
    body.setInt32(49 + 4 * i, i, little);
  }
  body.setUint8(48, 3);
  const header = plyHeader(`binary_${little ? 'little' : 'big'}_endian`).replaceAll('\n', lineEnd);
  return Buffer.concat([utf8(header), new Uint8Array(body.buffer)]);
}

test.each([
  ['a binary STL', binaryStl('')],
  ['a binary STL whose header says "solid"', binaryStl('solid part'.padEnd(80))],
  ['such an STL with bytes appended', binaryStl('solid part'.padEnd(80), 2)],
  ['such an STL with no count', binaryStl('solid part'.padEnd(80)).fill(0, 80, 84)],
  ['a text STL in capitals', utf8(textStl.toUpperCase())],
  ['a text STL with decimal commas', utf8(textStl.replace('1.5', '1,5'))],
  ['a little-endian PLY', binaryPly(true)],
  ['a big-endian PLY', binaryPly(false)],
  ['a binary PLY with CRLF', binaryPly(true, '\r\n')],
  ['an OBJ with negative indices', utf8(obj.replace('1 2 3', '-3 -2 -1'))],
  ['an OBJ with a continued line and a comment', utf8(obj.replace('1 2 3', '1 \\\r\n2 3 # face'))],
])('%s gives its triangle', async (_, bytes) => {
  expect(cornersOf((await load(bytes)).primitive)).toEqual(triangle);
});

describe.each([
  ['STL', textStl],
  ['PLY', textPly],
  ['OBJ', obj],
])('a text %s', (_, text) => {
  test.each([
    ['as it is', utf8(text)],
    ['with a byte-order mark and CRLF', utf8(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['with CR alone, and tabs', utf8(text.replaceAll('\n', '\r').replaceAll(' ', '\t'))],
    ['with no last line end', utf8(text.trimEnd())],
    ['in UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['in big-endian UTF-16 without a mark', Buffer.from(text, 'utf16le').swap16()],
  ])('gives its triangle %s', async (_, bytes) => {
    expect(cornersOf((await load(bytes)).primitive)).toEqual(triangle);
  });
});

describe('PLY', () => {
  const rgb = 'property uchar red\nproperty uchar green\nproperty uchar blue\n';

  test.each([
    ['srgb', 0.2158605],
    ['passthrough', 128 / 255],
  ] as const)('colours in %s', async (colorSpace, green) => {
    const text = `${plyHeader('ascii', rgb)}0 0 0 255 128 0\n1 0 0 0 0 0\n0 1 0 0 0 0\n3 0 1 2\n`;
    const { primitive } = await load(utf8(text), {}, { colorSpace });
    expect([...(primitive.colors ?? [])].slice(0, 4)).toEqual(near([1, green, 0, 1]));
  });

  test('faces may have the colours, and other lists', async () => {
    const faces = `property list uchar float texcoord\nproperty list uchar uint vertex_index\n${rgb}`;
    const { primitive } = await load(
      utf8(
        textPly
          .replace(plyHeader('ascii'), plyHeader('ascii', '', faces))
          .replace('3 0 1 2', '2 .5 .5 3 0 1 2 0 0 255'),
      ),
    );
    expect(cornersOf(primitive)).toEqual(triangle);
    expect([...(primitive.colors ?? [])]).toEqual(Array(3).fill([0, 0, 1, 1]).flat());
  });

  test('without faces is a point cloud, which keeps its detail far from the origin', async () => {
    const text = `${plyHeader('ascii').replace('face 1', 'face 0')}5400000.01 0 0\n5400000.02 0 0\n5400003 0 0\n`;
    const [{ primitive, transform }] = (await load(utf8(text))).parts;
    expect(primitive.topology).toBe('points');
    expect([0, 3, 6].map((i) => primitive.positions[i] + transform[12])).toEqual(
      near([5400000.01, 5400000.02, 5400003]),
    );
  });

  test('strips restart at -1', async () => {
    const text = textPly.replace('element face', 'element tristrips').replace('3 0 1 2', '8 0 1 2 0 -1 2 1 0');
    expect([...(await load(utf8(text))).primitive.indices]).toEqual([0, 1, 2, 1, 0, 2, 2, 1, 0]);
  });
});

describe('OBJ', () => {
  test('joins positions, UVs and normals, and takes colours by position', async () => {
    const text =
      'v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nvt 0.25 0.25\nvn 0 0 1\nvn 0 0 -1\nf 3/1/1 1/1/1 2/1/1\nf 3/1/1 2/1/2 1/1/1\n';
    const { indices, colors, normals, uvs } = (await load(utf8(text))).primitive;
    expect([...indices]).toEqual([0, 1, 2, 0, 3, 1]);
    expect([...(colors ?? [])].slice(0, 4)).toEqual([0, 0, 1, 1]);
    expect([normals?.[8], normals?.[11], uvs[0]?.[0], uvs[0]?.[1]]).toEqual([1, -1, 0.25, 0.75]);
  });

  test.each([
    ['1 2 3 4 5 6', 3],
    ['6 5 4 3 2 1', -3],
  ])('cuts the L-shaped face %s within its outline, keeping its winding', async (face, area) => {
    const outline = ['2 1', '1 1', '1 2', '0 2', '0 0', '2 0'].map((point) => `v ${point} 0\n`).join('');
    const p = cornersOf((await load(utf8(`${outline}f ${face}\n`))).primitive);
    const areas = [0, 9, 18, 27].map(
      (i) => ((p[i + 3] - p[i]) * (p[i + 7] - p[i + 1]) - (p[i + 4] - p[i + 1]) * (p[i + 6] - p[i])) / 2,
    );
    expect(areas.reduce((sum, part) => sum + part)).toBe(area);
    expect(areas.filter((part) => part * area < 0)).toEqual([]);
  });

  test('has lines and points, and says that a material library is missing', async () => {
    const { parts, warnings } = await load(utf8(`mtllib a.mtl\n${obj}l 1 2 3\np 2\n`));
    expect(parts.map(({ primitive }) => [primitive.topology, primitive.indices.length])).toEqual([
      ['triangles', 3],
      ['lines', 4],
      ['points', 1],
    ]);
    expect(warnings.map(({ code }) => code)).toEqual(['ignored-materials']);
  });
});

test.each([
  ['a cut binary STL', binaryStl('solid part').subarray(0, 120), /truncated: 1 triangles need 134 bytes/],
  ['a cut text STL', utf8(textStl.slice(0, textStl.indexOf('endsolid'))), /truncated/],
  [
    'a text STL with a word for a number',
    utf8(textStl.replace('+1.5', 'one')),
    /line 5: expected a number, found "one"/,
  ],
  ['a text STL with a NaN', utf8(textStl.replace('+1.5', '-nan(ind)')), /vertex 1 is not finite/],
  ['a cut binary PLY', binaryPly(true).subarray(0, -1), /truncated/],
  [
    'a PLY with a count that it cannot hold',
    utf8(textPly.replace('vertex 3', 'vertex 4000000000')),
    /count of 4000000000/,
  ],
  ['a PLY with an index out of range', utf8(textPly.replace('0 1 2', '0 1 -2')), /index -2, out of range for 3/],
  ['an OBJ with an index out of range', utf8(obj.replace('2 3', '2 4')), /line 7: the index 4 is out of range/],
  ['an OBJ with a short vertex', utf8(obj.replace('v 0 0 0', 'v 0 0')), /line 3: expected a number/],
  ['an OBJ cut inside a face', utf8(obj.slice(0, -3)), /truncated/],
])('%s is refused', async (_, bytes, message) => {
  expect(await failure(load(bytes))).toMatchObject({ code: 'invalid-file', message: expect.stringMatching(message) });
});
