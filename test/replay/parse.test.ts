import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { parseReplay, replayAssets } from '../../src/replay/index.js';
import { create, load, move, painted } from './recordings.js';

const keyframe = { creations: [create(0, 'données/椅子.glb')], stateUpdates: [move(0, [1, 2, 3])], future: [1] };
const json = JSON.stringify({ keyframes: [keyframe, {}] }, null, 1);
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('parseReplay', () => {
  test.each([
    ['a string', json],
    ['a string with a mark', `\ufeff${json}`],
    ['CRLF', json.replaceAll('\n', '\r\n')],
    ['an ArrayBuffer', new TextEncoder().encode(json).buffer],
    ['a view into a larger buffer', Buffer.from(`xx${json}yy`).subarray(2, -2)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${json}`)],
    ['UTF-16LE', utf16(`\ufeff${json}`)],
    ['UTF-16BE', utf16(`\ufeff${json}`).swap16()],
    ['UTF-16LE without a mark', utf16(json)],
    ['UTF-16BE without a mark', utf16(json).swap16()],
    ['gzip', gzipSync(json)],
    ['gzipped UTF-16', gzipSync(utf16(`\ufeff${json}`))],
    ['a bare array', JSON.stringify([keyframe, {}])],
  ])('reads %s', async (_, data) => {
    expect(await parseReplay(data)).toEqual([keyframe, {}]);
  });

  test('reads a message, wrapped or bare', async () => {
    expect(await parseReplay(JSON.stringify({ keyframe }))).toEqual([keyframe]);
    expect(await parseReplay(JSON.stringify(keyframe))).toEqual([keyframe]);
    expect(await parseReplay('{}')).toEqual([{}]);
  });

  test.each([
    ['nothing', new Uint8Array(), 'is empty'],
    ['half a file', json.slice(0, 100), 'is not valid JSON'],
    ['half a gzip file', gzipSync(json).subarray(0, 60), 'cut short'],
    ['an error page', '<!DOCTYPE html>', 'HTML'],
    ['an LFS pointer', 'version https://git-lfs.github.com/spec/v1\n', 'git lfs pull'],
    ['Latin-1', Buffer.from('{"a": "é"}', 'latin1'), 'not UTF-8'],
    ['a model', '{"asset": {"version": "2.0"}}', 'glTF'],
    ['keyframes that are no array', '{"keyframes": {}}', 'not an array'],
  ])('says what is wrong with %s', async (_, data, cause) => {
    await expect(parseReplay(data)).rejects.toMatchObject({
      code: 'invalid-replay',
      message: expect.stringContaining(cause),
    });
  });

  test.each([
    [null, 'keyframes[1] should be an object, but is null'],
    [[], 'keyframes[1] should be an object, but is []'],
    [[{ deletions: Array(99).fill(1) }], '..., an array. Give its keyframes one at a time'],
    [
      { loads: [{ filepath: 'a', overridePhongMaterial: [1] }] },
      '.overridePhongMaterial should be an object, but is [1], an array',
    ],
    [{ creations: [{ instanceKey: 0, creation: {} }] }, 'keyframes[1].creations[0].creation.filepath is missing'],
    [{ deletions: [1, '2'] }, 'keyframes[1].deletions[1] should be an integer, but is "2"'],
    [{ stateUpdates: [move(0, [1, 2])] }, '.absTransform.translation should be 3 finite numbers, but is [1,2]'],
    [{ stateUpdates: [move(0, [1e39, 0, 0])] }, '.absTransform.translation should be 3 finite numbers'],
    [{ stateUpdates: [move(0, [0, 0, 0], [0, 0, 0, 0])] }, '.absTransform.rotation should be a rotation'],
    [{ loads: [load('a', { frame: { up: [0, 1, 0], front: [0, -1, 0] } })] }, '.loads[0].frame should have an up'],
    [{ lights: [{ vector: [0, 0, 1, 0], color: [1, 1, 1], model: 'sun' }] }, '.lights[0].model should be global'],
  ])('gives the index and path of malformed keyframe %#', async (bad, place) => {
    await expect(parseReplay(JSON.stringify({ keyframes: [{}, bad] }))).rejects.toThrow(place);
  });

  // Gzip ends with its size, which is believed before all of it has been decompressed.
  const statingSize = (size) => {
    const bytes = gzipSync(Buffer.alloc(20 * 2 ** 20, ' '), { level: 1 });
    bytes.writeUInt32LE(size, bytes.length - 4);
    return bytes;
  };
  test('calls an array an array, however deep it is', async () => {
    const deep = '['.repeat(20_000) + ']'.repeat(20_000);
    await expect(parseReplay(`{"keyframes": [${deep}]}`)).rejects.toThrow(
      /should be an object, but is \[+\.\.\., an array/,
    );
  });

  test.each([(size) => new Uint8Array(size), statingSize])('refuses more than the limit (%#)', async (make) => {
    await expect(parseReplay(make(500 * 2 ** 20 + 1))).rejects.toMatchObject({
      code: 'limit-exceeded',
      message: expect.stringContaining('500 MiB'),
    });
  });
});

describe('replayAssets', () => {
  const locations = (filepath, root) =>
    replayAssets([{ creations: [create(0, filepath)] }], root)[0].locations.map(String);

  test('lists each file that is drawn, once', () => {
    const creations = ['a.glb', painted('a.glb', 255), 'cubeSolid', 'cubeSolid.glb'].map((path) => create(0, path));
    const keyframes = [
      { loads: [load('unused.glb')], creations },
      { creations: [create(1, 's.ply', { isRGBD: false })] },
    ];
    expect(replayAssets(keyframes).map(({ filepath }) => filepath)).toEqual(['a.glb', 'cubeSolid.glb']);
    const withLabels = replayAssets(keyframes, undefined, { semanticMeshes: true });
    expect(withLabels.map(({ filepath }) => filepath)).toEqual(['a.glb', 'cubeSolid.glb', 's.ply']);
  });

  test.each([
    ['data/configs/../../x.glb', '/root/', ['/root/x.glb']],
    ['data\\x.glb', undefined, ['./data/x.glb']],
    ['../x.glb', 'here', ['here/../x.glb']],
    ['/home/x.glb', '/root', ['/root/home/x.glb', '/home/x.glb']],
    ['a b/#1%?.glb', 'http://localhost/assets', ['http://localhost/assets/a%20b/%231%25%3F.glb']],
  ])('seeks %s under %s', (filepath, root, expected) => {
    expect(locations(filepath, root)).toEqual(expected);
  });

  test.each([
    'https://other.invalid/x.glb',
    '//other.invalid/x.glb',
    '\\\\other.invalid\\share\\x.glb',
    '../../..//other.invalid/x.glb',
    '\t//other.invalid/x.glb',
    'file://other.invalid/x.glb',
    '\ud800.glb',
  ])('lets %j name no host', (filepath) => {
    for (const url of locations(filepath, new URL('http://localhost/a/'))) expect(new URL(url).host).toBe('localhost');
    for (const root of [undefined, '', '/']) {
      for (const path of locations(filepath, root)) expect(path).toMatch(/^\.?\/[^/\\]/);
    }
  });
});
