import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { nodePlatform } from '../../src/node/platform.js';
import { picture } from './pictures.js';
import { square, squarePositions, texturedSquare } from './raw-gltf.js';
import { failure, folder, load, serve, utf8 } from './support.js';

const gltf = square((g) => (g.json.nodes[0].name = 'café'));
const glb = gltf.glb();
const positionsOf = async (...args: Parameters<typeof load>) => [...(await load(...args)).primitive.positions];

describe('sources', () => {
  const shared = new Uint8Array(new SharedArrayBuffer(glb.length));
  shared.set(glb);

  test.each([
    ['an ArrayBuffer', glb.buffer],
    ['a SharedArrayBuffer', shared.buffer],
    ['a misaligned view into a larger buffer', new DataView(new Uint8Array([1, ...glb, 2]).buffer, 1, glb.length)],
    ['a Blob', new Blob([glb])],
    ['a data URL', `data:model/gltf-binary;base64,${Buffer.from(glb).toString('base64')}`],
    ['a GLB padded with zeros', square((g) => (g.json.nodes[0].name = 'four')).glb(0)],
    ['a glTF with a byte-order mark and CRLF', utf8(`\ufeff${gltf.text().replaceAll('\n', '\r\n')}`)],
    ['a glTF in UTF-16', Buffer.from(`\ufeff${gltf.text()}`, 'utf16le')],
    ['a percent-encoded data URI', utf8(gltf.text(`data:,${gltf.binary.toString('hex').replace(/../g, '%$&')}`))],
  ])('%s', async (_, source) => {
    expect(await positionsOf(source)).toEqual(squarePositions);
  });

  test('JSON in a Windows code page keeps its names, with a warning', async () => {
    const { templates, warnings } = await load(Buffer.from(gltf.text(), 'latin1'), { whole: false });
    expect([templates[0].name, warnings[0].code]).toEqual(['café', 'text-encoding']);
  });

  test('a whole file is named by its path, URL or File, and bytes need a name', async () => {
    const path = join(await folder({ '100% #1?.STL': glb }), '100% #1?.STL');
    for (const [source, name] of [
      [path, path],
      [pathToFileURL(path), pathToFileURL(path).href],
      [new File([glb], 'a.glb'), 'a.glb'],
    ]) {
      expect((await load(source, { name: undefined })).templates[0].name).toBe(name);
    }
    expect(await failure(load(glb, { name: undefined }))).toMatchObject({
      code: 'invalid-argument',
      message: expect.stringContaining('Pass name'),
    });
  });

  test.each([
    [7, {}],
    [null, {}],
    ['', {}],
    [glb, { whole: 'yes' }],
    [glb, { resolve: '.' }],
    [glb, { signal: {} }],
    [glb, { name: '' }],
  ])('wrong call %#', async (source, options) => {
    expect((await failure(load(source as never, options as never))).code).toBe('invalid-argument');
  });

  test('a missing file says where it was sought, and a folder cannot be read', async () => {
    const root = await folder({});
    expect(await failure(load(join(root, 'a.glb')))).toMatchObject({
      code: 'file-not-found',
      message: expect.stringContaining(`at "${root}/a.glb"`),
    });
    expect(await failure(load(root))).toMatchObject({
      code: 'read-failed',
      message: expect.stringContaining('directory'),
    });
  });

  test.each([
    [404, 'file-not-found'],
    [500, 'read-failed'],
  ])('HTTP %i is %s', async (status, code) => {
    const { origin } = await serve((_, response) => response.writeHead(status).end('no'));
    expect((await failure(load(`${origin}/a.glb`))).code).toBe(code);
  });
});

describe('side files', () => {
  const spellings = [
    ['a b.bin', 'm/a b.bin'],
    ['a%20b.bin', 'm/a b.bin'],
    ['a%20b.bin', 'm/a%20b.bin'],
    ['100% #1?.bin', 'm/100% #1?.bin'],
    ['100%25%20%231.bin', 'm/100% #1.bin'],
    ['模型.bin', 'm/模型.bin'],
    ['%E6%A8%A1%E5%9E%8B.bin', 'm/模型.bin'],
    ['take:2.bin', 'm/take:2.bin'],
    ['.\\data\\a.bin', 'm/data/a.bin'],
    ['data%5Ca.bin', 'm/data/a.bin'],
    ['../common/a.bin', 'common/a.bin'],
    ['C:\\Users\\someone\\a.bin', 'm/a.bin'],
    ['file:///C:/Users/someone/a.bin', 'm/a.bin'],
  ];

  test.each(spellings)('%s finds %s on disk', async (uri, name) => {
    const root = await folder({ 'm/a.gltf': gltf.text(uri), [name]: gltf.binary });
    expect(await positionsOf(join(root, 'm/a.gltf'))).toEqual(squarePositions);
  });

  test.each(spellings)('%s finds %s on a server that answers all else with a page', async (uri, name) => {
    const files = { '/m/a.gltf': gltf.text(uri), [`/${name}`]: gltf.binary };
    const { origin } = await serve(({ url = '' }, response) => {
      if (url === '/latest') response.writeHead(302, { location: '/m/a.gltf' }).end();
      else
        response.end(files[unescape(url)] ?? files[Buffer.from(unescape(url), 'latin1').toString()] ?? '<html></html>');
    });
    expect(await positionsOf(`${origin}/latest`)).toEqual(squarePositions);
  });

  test('another letter case or Unicode form is used, with a warning where the file system minds', async () => {
    const root = await folder({
      'a.gltf': gltf.text('Data/Café.BIN'),
      ['data/café.bin'.normalize('NFD')]: gltf.binary,
    });
    const { parts, warnings } = await load(join(root, 'a.gltf'));
    expect(parts).toHaveLength(1);
    if (process.platform === 'linux') expect(warnings.map(({ code }) => code)).toEqual(['side-file-case']);
  });

  test.each([
    [{}, 'file-not-found', /"a.bin" \(buffers\[0\]\) was not found at ".*\/a.bin"/],
    [{ 'a.bin': 'version https://git-lfs.github.com/spec/v1'.padEnd(200) }, 'invalid-file', /"a.bin" .* Git LFS/],
    [{ 'a.bin': 'short' }, 'invalid-file', /"a.bin".* truncated/],
  ])('a bad one is named: %#', async (files, code, message) => {
    const root = await folder({ 'a.gltf': gltf.text('a.bin'), ...files });
    expect(await failure(load(join(root, 'a.gltf')))).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test('no model reaches another host by itself, but resolve may let it', async () => {
    const other = await serve((_, response) => response.end(gltf.binary));
    const host = new URL(other.origin).host;
    for (const uri of [
      `http://${host}/a.bin`,
      `HTTP:${host}/a.bin`,
      `//${host}/a.bin`,
      `\\\\${host}\\a.bin`,
      `%2F%2F${host}/a.bin`,
    ]) {
      const text = gltf.text(uri);
      const own = await serve(({ url }, response) => response.writeHead(url === '/a.gltf' ? 200 : 404).end(text));
      for (const source of [join(await folder({ 'a.gltf': text }), 'a.gltf'), `${own.origin}/a.gltf`, utf8(text)]) {
        expect((await failure(load(source))).code).toMatch(/uri-refused|file-not-found/);
      }
    }
    expect(other.requests).toEqual([]);
    expect(await positionsOf(utf8(gltf.text(`${other.origin}/a.bin`)), { resolve: (uri) => uri })).toEqual(
      squarePositions,
    );
  });

  test('a model on a server reads no local file', async () => {
    const root = await folder({ 'a.bin': gltf.binary });
    const text = gltf.text(pathToFileURL(join(root, 'a.bin')).href);
    const { origin } = await serve(({ url }, response) => response.writeHead(url === '/a.gltf' ? 200 : 404).end(text));
    expect((await failure(load(`${origin}/a.gltf`))).code).toBe('file-not-found');
  });

  test('resolve is asked for the URI as written, then for the name that it spells', async () => {
    const resolve = vi.fn((uri: string) => ({ 'a b.bin': gltf.binary })[uri] as Buffer);
    expect(await positionsOf(utf8(gltf.text('a%20b.bin')), { resolve })).toEqual(squarePositions);
    expect(resolve.mock.calls).toEqual([['a%20b.bin'], ['a b.bin']]);
  });

  test('resolve confines a model: what it refuses is not sought beside the file', async () => {
    const root = await folder({ 'a.gltf': gltf.text('a.bin'), 'a.bin': gltf.binary });
    const cause = new Error('outside the data set');
    expect(await failure(load(join(root, 'a.gltf'), { resolve: () => Promise.reject(cause) }))).toMatchObject({
      code: 'read-failed',
      cause,
    });
  });
});

describe('progress and aborting', () => {
  test('progress counts the bytes of all files, compressed in transit or not', async () => {
    const text = gltf.text('a.bin');
    const { origin } = await serve(({ url }, response) =>
      url === '/a.bin' ? response.end(gltf.binary) : response.setHeader('content-encoding', 'gzip').end(gzipSync(text)),
    );
    const reports: { loaded: number; total?: number }[] = [];
    await load(`${origin}/a.gltf`, { onProgress: (report) => reports.push(report) });
    const size = utf8(text).length + gltf.binary.length;
    expect(reports.at(-1)).toEqual({ loaded: size, total: size });
    expect(
      reports.filter(({ loaded, total = loaded }, i) => loaded > total || loaded < reports[i - 1]?.loaded),
    ).toEqual([]);
  });

  test('an abort gives its reason before the start, and while resolve or a server hangs', async () => {
    const reason = new Error('enough');
    await expect(load(glb, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
    const [first, second] = [new AbortController(), new AbortController()];
    const resolve = () => new Promise<never>(() => first.abort(reason));
    await expect(load(utf8(gltf.text('a.bin')), { resolve, signal: first.signal })).rejects.toBe(reason);
    const { origin } = await serve(() => second.abort(reason));
    await expect(load(`${origin}/a.glb`, { signal: second.signal })).rejects.toBe(reason);
  });

  test.each([0, 50])('a bitmap that takes %i ms is closed when the rest of the file fails', async (delay) => {
    const bitmap = { close: vi.fn() };
    const decodeImage = () => new Promise<never>((resolve) => setTimeout(resolve, delay, bitmap));
    const broken = texturedSquare(await picture().png().toBuffer(), (g) => {
      g.json.materials[0].normalTexture = {
        index: g.add('textures', { source: g.add('images', { uri: 'late.png' }) }),
      };
    });
    const resolve = () => new Promise<never>((_, reject) => setTimeout(reject, 25, new Error('no')));
    await failure(load(broken.glb(), { resolve }, { platform: { ...nodePlatform, decodeImage } }));
    await vi.waitFor(() => expect(bitmap.close).toHaveBeenCalledOnce());
  });
});
