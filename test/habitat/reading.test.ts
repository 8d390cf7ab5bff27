import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parseSemanticTable } from '../../src/habitat/common/semantic-table.js';
import { Folders, listingOf } from '../../src/habitat/config/folders.js';
import { loadSceneDataset } from '../../src/habitat/index.js';
import { boxFile, padded } from '../replay/recordings.js';
import { bytesOf } from '../support/folder.js';
import { testRenderer } from '../support/gpu.js';
import { CONFIG, cabinetUrdf, datasetWith, HM3D_TABLE, houseDataset } from './datasets.js';
import { opened, shown } from './support.js';

const box = await boxFile();
const using = (...names: string[]) => ({ object_instances: names.map((template_name) => ({ template_name })) });
const sized = (width: number) => ({ render_asset: 'cubeSolid', scale: [width / 2, 1, 1] });
const widthOf = ({ placed: { bounds } }) => bounds.max[0] - bounds.min[0];

describe('search paths', () => {
  const files = [
    'a/1/x.o.json',
    'a/1/._x.o.json',
    'a/2/y.o.json',
    'a/2/y.glb',
    'a/2/deep/z.o.json',
    'b (1)/w.o.json',
    '../c/v.o.json',
  ];
  test.each([
    ['a', []],
    ['a/*', ['a/1/x.o.json', 'a/2/y.o.json']],
    ['./a/*/*/', ['a/2/deep/z.o.json']],
    ['a/[!1]/?.o.json', ['a/2/y.o.json']],
    ['a/2/y.glb', ['a/2/y.o.json']],
    ['a/2/absent.o.json', []],
    ['b (*)', ['b (1)/w.o.json']],
    ['../c', ['../c/v.o.json']],
  ])('%s', async (path, found) => {
    expect((await new Folders(listingOf(files)).search(path, '.o.json')).sort()).toEqual(found.sort());
  });
});

describe('a handle', () => {
  const objects = {
    'objects/armchair.object_config.json': sized(1),
    'objects/chair.object_config.json': sized(2),
    'objects/chair_02.object_config.json': sized(3),
  };
  test.each([
    ['objects/chair', 2, []],
    ['CHAIR_0', 3, []],
    ['data/replica_cad/objects/chair_02.object_config.json', 3, []],
    ['replica_cad/objects/chair', 2, []],
    ['chair', 1, ['ambiguous-handle']],
    ['icosphereSolid_subdivs_1', 0.2, []],
  ])('%s is matched as in Habitat', async (name, width, codes) => {
    const tools = await shown(datasetWith(using(name), objects));
    expect([widthOf(tools), tools.warnings.map(({ code }) => code)]).toEqual([expect.closeTo(width, 2), codes]);
  });

  test.each([
    ['plain', 5],
    ['edited', 7],
    ['copy', 3],
    ['new', 5],
  ])('%s takes defaults, then its file, then the changes', async (name, width) => {
    const section = {
      default_attributes: { scale: [5, 1, 1], render_asset: '%%CONFIG_NAME_AS_ASSET_FILENAME%%.glb' },
      paths: { '.json': ['objects'] },
      configs: [
        { original_file: 'edited.object_config.json', attributes: { scale: [7, 1, 1] } },
        { original_file: 'edited', template_handle: 'copy', attributes: { scale: [3, 1, 1] } },
        { template_handle: 'new', attributes: { render_asset: 'objects/plain.glb' } },
      ],
    };
    const files = {
      'objects/plain.object_config.json': { scale: null, mass: 'ignored' },
      'objects/edited.object_config.json': { scale: [2, 1, 1] },
      'objects/plain.glb': box,
      'objects/edited.glb': box,
    };
    expect(widthOf(await shown(datasetWith(using(name), files, { objects: section })))).toBe(width);
  });

  test('of a scene is one of scenes, even where another contains it', async () => {
    const files = {
      ...datasetWith(using('cubeSolid')),
      'scenes/bedroom.scene_instance.json': { stage_instance: { template_name: 'NONE' } },
    };
    const { dataset, placed } = await shown(files);
    expect([dataset.scenes, placed.objects.length]).toEqual([['bedroom', 'room'], 1]);
    await expect(dataset.add(0, 'attic')).rejects.toMatchObject({
      code: 'unknown-name',
      message: expect.stringContaining('no scene or stage "attic". It has "bedroom", "room".'),
    });
  });
});

describe('files', () => {
  const files = houseDataset();

  test('are read when a scene first needs them, and once for all scenes', async () => {
    const renderer = await testRenderer({ sceneCount: 20, tileSize: [4, 4] });
    const asked: string[] = [];
    const resolve = (path: string) => asked.push(path) && bytesOf(files[path]);
    const dataset = await loadSceneDataset(renderer, bytesOf(files[CONFIG]), { files: Object.keys(files), resolve });
    expect([dataset.scenes, asked]).toEqual([['furnished', 'room'], []]);
    await dataset.load('room');
    expect([asked.length, renderer.sceneStats(0).nodeCount]).toEqual([3, 0]);
    await Promise.all(Array.from({ length: 20 }, (_, scene) => dataset.add(scene, dataset.scenes[scene % 2])));
    expect(asked.sort()).toEqual(
      Object.keys(files)
        .filter((path) => path !== CONFIG)
        .sort(),
    );
    expect([0, 19].map((scene) => renderer.sceneStats(scene).nodeCount)).toEqual([2, 1]);
  });

  test('that were loaded ahead stay until their scene is added, however large', async () => {
    const renderer = await testRenderer({ tileSize: [4, 4] });
    const large = {
      ...files,
      'models/house.glb': padded(box, 130 * 2 ** 20),
      'models/crate.glb': padded(box, 130 * 2 ** 20),
    };
    let reads = 0;
    const resolve = (path: string) => ++reads && bytesOf(large[path]);
    const dataset = await loadSceneDataset(renderer, bytesOf(files[CONFIG]), { files: Object.keys(files), resolve });
    await dataset.load('furnished');
    const readsAhead = reads;
    await dataset.add(0, 'furnished');
    expect(reads).toBe(readsAhead);
  });

  test('come from a server, given a listing', async () => {
    const server = createServer(({ url }, response) => {
      const content = files[url.replace('/sets/', '')];
      response.writeHead(content ? 200 : 404).end(content && bytesOf(content));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    const url = `http://127.0.0.1:${server.address().port}/sets/${CONFIG}`;
    const renderer = await testRenderer();
    await expect(loadSceneDataset(renderer, url)).rejects.toThrow('Pass files');
    const dataset = await loadSceneDataset(renderer, url, { files: Object.keys(files) });
    expect((await dataset.add(0, 'furnished')).objects).toHaveLength(1);
  });

  const lacking = () =>
    datasetWith(
      { ...using('vase', 'ghost', 'lamp', 'cubeSolid'), articulated_object_instances: [{ template_name: 'cabinet' }] },
      {
        'objects/vase.object_config.json': { render_asset: 'a.glb' },
        'objects/lamp.object_config.json': { render_asset: '../b.glb' },
        'urdf/c/cabinet.urdf': cabinetUrdf().replace('<box size="1 1 1"/>', '<mesh filename="body.stl"/>'),
      },
    );

  test('that are missing are all in one error, and nothing is added', async () => {
    const { dataset, renderer, at } = await opened(lacking());
    const error = await dataset.add(0, 'room').catch((thrown) => thrown);
    expect(error.code).toBe('missing-assets');
    for (const part of ['4 of', at('objects/a.glb'), at('b.glb'), '"ghost"', 'body.stl'])
      expect(error.message).toContain(part);
    expect(renderer.sceneStats(0).nodeCount).toBe(0);
    await writeFile(at('b.glb'), box);
    await expect(dataset.add(0, 'room')).rejects.toThrow('3 of');
  });

  test.each([
    ['skip', ['cubeSolid']],
    ['placeholder', ['vase', 'ghost', 'lamp', 'cubeSolid', 'cabinet']],
  ])('that are missing warn with %s', async (missingAssets, names) => {
    const { placed, warnings } = await shown(lacking(), { missingAssets });
    expect([placed.objects.map(({ name }) => name), warnings.length]).toEqual([names, 4]);
  });

  test.each([
    [
      { object_instances: [{ template_name: 'a', rotation: [0, 1, 0] }] },
      'object_instances[0].rotation should be a rotation as [w, x, y, z], but is [0,1,0].',
    ],
    [{ object_instances: [{}] }, 'object_instances[0] should have a "template_name", but is {}.'],
    [
      { translation_origin: 'corner' },
      'translation_origin should be com, asset_local, default or unknown, but is "corner".',
    ],
    [{ stage_instance: [] }, 'stage_instance should be an object, but is [], an array.'],
    [{ stage_instance: null }, 'stage_instance is missing.'],
  ])('that are malformed name the file and the place (%#)', async (scene, fault) => {
    await expect(shown(datasetWith(scene))).rejects.toMatchObject({
      code: 'invalid-file',
      message: `scenes/room.scene_instance.json: ${fault}`,
    });
  });

  test('may be UTF-16, and a bad one that no scene uses does no harm', async () => {
    const text = `\ufeff${JSON.stringify(sized(4))}`;
    const objects = {
      'objects/é.object_config.json': Buffer.from(text, 'utf16le'),
      'objects/x.object_config.json': '{',
    };
    expect(widthOf(await shown(datasetWith(using('é'), objects)))).toBe(4);
  });
});

test("HM3D's table names the line that is wrong, and other descriptors are passed over", () => {
  expect(parseSemanticTable(HM3D_TABLE, 'a.txt').colors).toEqual({ '97C517': 7, '0A0B0C': 300 });
  expect(() => parseSemanticTable(`${HM3D_TABLE}8,red,"lamp",1`, 'a.txt')).toThrow('a.txt: line 4 should be an id');
  expect(() => parseSemanticTable('', 'a.semantic.txt')).toThrow('line 1 should be "HM3D Semantic Annotations"');
  expect(parseSemanticTable('ASCII 1.1', 'house.txt')).toBeUndefined();
});
