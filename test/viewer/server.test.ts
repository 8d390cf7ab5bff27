import { once } from 'node:events';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { type IncomingMessage, type RequestOptions, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { serveViewer, type ViewOptions } from '../../src/cli/view/server.js';
import { WatchedFile } from '../../src/cli/view/watched-file.js';
import { CONFIG, houseDataset } from '../habitat/datasets.js';
import { folderWith } from '../support/folder.js';
import { cubeGltf, recordingOf, view } from './support.js';

/** Sends the path as written, where fetch would tidy it. */
async function start(paths: string[], options: ViewOptions = {}) {
  const { url, close } = await serveViewer(paths, { port: 0, ...options });
  onTestFinished(close);
  return async (path: string, more: RequestOptions = {}) => {
    const [response] = (await once(request(url, { path, ...more }).end(), 'response')) as [IncomingMessage];
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  };
}
const part = (members: Record<string, string>) => `/files/0?${new URLSearchParams(members)}`;
const naming = (...uris: string[]) => JSON.stringify({ images: uris.map((uri) => ({ uri })) });

function asGlb(json: string) {
  const header = Uint32Array.of(0x46546c67, 2, 20 + json.length, json.length, 0x4e4f534a);
  return Buffer.concat([Buffer.from(header.buffer), Buffer.from(json)]);
}

describe('what the server hands out', () => {
  test.each([
    ['a b.png', 'model/a b.png'],
    ['a%20b.png', 'model/a b.png'],
    ['100%.png', 'model/100%.png'],
    ['maps\\wood.png', 'model/maps/wood.png'],
    ['MAPS/Wood.PNG', 'model/maps/wood.png'],
    ['../textures/wood.png', 'textures/wood.png'],
    ['C:\\art\\wood.png', 'model/wood.png'],
    ['buffer0', 'model/buffer0'],
  ])('the side file %s', async (uri, path) => {
    const at = await folderWith({ 'model/m.gltf': naming(uri), [path]: 'side' });
    const get = await start([at('model/m.gltf')]);
    expect(await get(part({ side: uri }))).toMatchObject({ status: 200, body: 'side' });
  });

  test.each([
    ['a GLB', asGlb(naming('a.png'))],
    ['UTF-8 with a mark', `\ufeff${naming('a.png')}`],
    ['UTF-16', Buffer.from(`\ufeff${naming('a.png')}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(naming('a.png'), 'utf16le').swap16()],
  ])('the side files of %s', async (_, content) => {
    const at = await folderWith({ model: content, 'a.png': 'side' });
    expect((await (await start([at('model')]))(part({ side: 'a.png' }))).body).toBe('side');
  });

  test.each([
    ['m.obj', 'mtllib looks/my paint.mtl\r\nv 0 0 0', ['looks/my paint.mtl', 'looks/a b.png', 'maps/c.png']],
    ['m.ply', 'ply\nformat ascii 1.0\ncomment TextureFile maps/c.png\nend_header\n', ['maps/c.png']],
    ['m.dae', '<COLLADA><image><init_from><ref>./looks/a%20b.png</ref></init_from></image>', ['./looks/a%20b.png']],
  ])('the side files of %s', async (name, content, sides) => {
    const paint = 'newmtl a\nmap_Kd -s 2 2 1 a b.png\nnorm ../maps/c.png';
    const at = await folderWith({
      [name]: content,
      'looks/my paint.mtl': paint,
      'looks/a b.png': 'side',
      'maps/c.png': 'side',
    });
    const get = await start([at(name)]);
    for (const side of sides) expect(await get(part({ side })), side).toMatchObject({ status: 200 });
  });

  test("a robot's meshes by their package, and their own side files", async () => {
    const mesh = 'package://arm/meshes/base.gltf';
    const at = await folderWith({
      'renamed/package.xml': '<package><name>arm</name></package>',
      'renamed/urdf/arm.urdf': `<robot name="arm"><link name="a"><visual><geometry><mesh filename="${mesh}"/></geometry></visual></link></robot>`,
      'renamed/meshes/base.gltf': naming('../maps/a.png'),
      'renamed/maps/a.png': 'side',
    });
    const get = await start([at('renamed/urdf/arm.urdf')]);
    expect((await get(part({ side: mesh }))).body).toBe(naming('../maps/a.png'));
    expect((await get(part({ side: 'package://arm/maps/a.png' }))).body).toBe('side');
  });

  test("the files of a dataset's scenes that have been asked for", async () => {
    const at = await folderWith(houseDataset());
    const get = await start([at('scenes/room.scene_instance.json')]);
    const statuses = () =>
      Promise.all(['house', 'crate'].map(async (name) => (await get(part({ side: `models/${name}.glb` }))).status));
    expect(await statuses()).toEqual([200, 404]);
    expect(JSON.parse((await get(part({ listing: 'furnished' }))).body)).toContain('objects/crate.object_config.json');
    expect(await statuses()).toEqual([200, 200]);
    await expect(start([at(CONFIG)], { scene: ['attic'] })).rejects.toThrow('no scene or stage "attic"');
  });

  test("a recording's models and their side files, from --assets", async () => {
    const asset = 'data/x/../cube.gltf';
    const at = await folderWith({
      'run.json.gz': gzipSync(recordingOf(asset)),
      'root/data/cube.gltf': naming('a.png'),
      'root/data/a.png': 'side',
    });
    const get = await start([at('run.json.gz')], { assets: at('root') });
    expect((await get(part({ asset }))).body).toBe(naming('a.png'));
    expect((await get(part({ asset, side: 'a.png' }))).body).toBe('side');
  });

  test('nothing else, however it is asked for', async () => {
    const named = ['../secret.txt', '.env', '%2e%2e/secret.txt'];
    const at = await folderWith({
      'model/m.gltf': naming(...named),
      'model/run.json': recordingOf('../secret.txt'),
      ...Object.fromEntries(['secret.txt', 'model/.env', 'model/other.png'].map((name) => [name, 'SECRET'])),
    });
    const get = await start([at('model/m.gltf'), at('model/run.json')]);
    const paths = [
      ...[...named, 'other.png', at('secret.txt')].map((side) => part({ side })),
      ...['/files/1?asset=../secret.txt', '/files/2', '/files/0/../other.png', '/files/0/..%2fother.png', '/other.png'],
      ...['/../../package.json', '/%2e%2e/index.js', '/..\\index.js', '/%', '/%00', `/${at('secret.txt')}`],
    ];
    for (const path of paths) expect(await get(path), path).toMatchObject({ status: 404 });
    expect(await get('/files/0')).toMatchObject({
      status: 200,
      headers: { 'content-type': 'application/octet-stream' },
    });
  });

  test('nothing to another site, and takes nothing in', async () => {
    const at = await folderWith({ 'm.gltf': '{}' });
    const get = await start([at('m.gltf')]);
    for (const path of ['/', '/events', '/files/0']) {
      for (const headers of [
        { host: 'site.invalid' },
        { host: 'localhost.site.invalid' },
        { origin: 'http://site.invalid' },
      ]) {
        expect((await get(path, { headers })).status).toBe(403);
      }
    }
    expect((await get('/files/0', { method: 'PUT' })).status).toBe(405);
    expect((await get('/files/0', { headers: { host: 'localhost:9000' } })).status).toBe(200);
  });
});

describe('manyview view', () => {
  test('names a bad path or a busy port, and stops cleanly', async () => {
    const at = await folderWith({});
    await expect(view(at('absent.glb'))).rejects.toThrow(/exit 1: error: ".*absent.glb" does not exist/);
    await expect(serveViewer([at()], { port: 0 })).rejects.toThrow('holds no model');
    const { url, child, closed } = await view();
    await expect(serveViewer([], { port: Number(new URL(url).port) })).rejects.toThrow('Give another --port');
    await fetch(`${url}events`);
    child.kill('SIGINT');
    expect(await closed).toEqual([0, null]);
  });
});

describe('watching', () => {
  async function watch(files: Record<string, string>) {
    const at = await folderWith(files);
    const file = new WatchedFile(at('model/m.gltf'));
    const onChange = vi.fn();
    await file.watch(onChange);
    onTestFinished(() => file.close());
    const changes = (count: number) => vi.waitFor(() => expect(onChange).toHaveBeenCalledTimes(count), 20_000);
    return { at, file, onChange, changes };
  }

  test('rides out a file that is absent, then empty, for a moment', async () => {
    const { at, onChange, changes } = await watch({ 'model/m.gltf': cubeGltf([1, 0, 0]) });
    await rm(at('model'), { recursive: true });
    await setTimeout(600);
    await mkdir(at('model'));
    await writeFile(at('model/m.gltf'), '');
    await setTimeout(600);
    expect(onChange).not.toHaveBeenCalled();
    await writeFile(at('model/draft'), cubeGltf([0, 1, 0]));
    await rename(at('model/draft'), at('model/m.gltf'));
    await changes(1);
  });

  test('follows side files as they come, change and go', async () => {
    const { at, file, changes } = await watch({ 'model/m.gltf': naming('old.png'), 'model/old.png': 'old' });
    await writeFile(at('model/m.gltf'), naming('new.png'));
    await changes(1);
    expect(file.locate({ side: 'old.png' })).toBeUndefined();
    await writeFile(at('model/new.png'), 'new');
    await changes(2);
    await rm(at('model/new.png'));
    await changes(3);
  });
});
