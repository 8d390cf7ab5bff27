import { readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { NodeIO } from '@gltf-transform/core';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Player, parseReplay } from '../../src/replay/index.js';
import { folderWith } from '../support/folder.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { boxDocument, boxFile, create, move, padded } from './recordings.js';
import { expectSameFrame, studio } from './studio.js';

const box = await boxFile();
const showing = (...paths) => ({ creations: paths.map((path, key) => create(key, path)) });
const rooted = (assetRoot, more) => studio({ player: { resolve: undefined, assetRoot, ...more } });

const folderOf = async (files) => (await folderWith(files))();

async function serve(answer) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    const body = answer(request.url);
    response.writeHead(body ? 200 : 404).end(body);
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => server.close().closeAllConnections());
  return { requests, url: `http://127.0.0.1:${server.address().port}` };
}

describe('finding files', () => {
  test.each([String, pathToFileURL])('under a folder, through folders that are not there', async (spell) => {
    const { player, expectExtent } = await rooted(spell(await folderOf({ 'data/a #1%20.glb': box })));
    await player.apply(showing('data/configs/objects/../../a #1%20.glb'));
    await expectExtent([0, 0, 0], [1, 2, 3]);
  });

  test('under a URL, and from no server that only the recording names', async () => {
    const [named, other] = [await serve((url) => url === '/assets/a%20b.glb' && box), await serve(() => box)];
    const keyframe = showing('a b.glb', `${other.url}/x.glb`, `${other.url.slice(5)}/x.glb`);
    const { player, expectExtent } = await rooted(`${named.url}/assets`, { missingAssets: 'skip' });
    await player.apply(keyframe);
    await expectExtent([0, 0, 0], [1, 2, 3]);
    await (await rooted(undefined, { missingAssets: 'skip' })).player.apply(keyframe);
    expect(other.requests).toEqual([]);
  });

  test('through resolve, side files included', async () => {
    const { json, resources } = await new NodeIO().writeJSON(boxDocument(), { basename: 'box' });
    const files = { 'data/box.gltf': Buffer.from(JSON.stringify(json)), 'data/box.bin': resources['box.bin'] };
    const { player, expectExtent } = await studio({ files });
    await player.apply(showing('data/box.gltf'));
    await expectExtent([0, 0, 0], [1, 2, 3]);
  });

  test('once for 100 players that ask at once', async () => {
    const { renderer } = await studio({ sceneCount: 100, tileSize: [4, 4] });
    let reads = 0;
    const players = Array.from(
      { length: 100 },
      (_, scene) => new Player(renderer, scene, { resolve: () => ++reads && box }),
    );
    await Promise.all(players.map((player, scene) => player.apply(showing(scene % 2 ? 'box.glb' : 'a/../box.glb'))));
    expect(reads).toBe(1);
    expect(players.map((_, scene) => renderer.sceneStats(scene).nodeCount)).toEqual(Array(100).fill(1));
  });

  test('apart for players with different roots', async () => {
    const { renderer, player } = await rooted(await folderOf({ 'box.glb': box }));
    const second = new Player(renderer, 0, {
      assetRoot: await folderOf({ 'box.glb': await boxFile({ max: [4, 4, 4] }) }),
    });
    await player.apply(showing('box.glb'));
    await second.apply(showing('box.glb'));
    expect([player.overviewBounds().max, second.overviewBounds().max]).toEqual([
      [1, 2, 3],
      [4, 4, 4],
    ]);
  });

  test('again after unused ones made room for others', async () => {
    // Two of these are more than is kept.
    const large = padded(box, 130 * 2 ** 20);
    const { renderer, player, asked } = await studio({ files: { 'a.glb': large, 'b.glb': large } });
    player.append([showing('a.glb'), showing('b.glb')]);
    await player.seek(0);
    await player.seek(1);
    expect(['a.glb', 'b.glb'].map((name) => renderer.hasMeshHierarchy(name))).toEqual([false, true]);
    await player.seek(0);
    expect(asked).toEqual(['a.glb', 'b.glb', 'a.glb']);
  });
});

describe('missing files', () => {
  test('are all in one error, later ones too, and the scene stays until they come', async () => {
    const folder = await folderOf({ 'box.glb': box });
    const { renderer, player } = await rooted(folder);
    player.append([showing('box.glb'), showing('box.glb', 'x/../a.glb', 'b.glb'), showing('c.glb')]);
    await player.seek(0);
    const error = await player.seek(1).catch((thrown) => thrown);
    expect(error.code).toBe('missing-assets');
    for (const name of ['a.glb', 'b.glb', 'c.glb']) expect(error.message).toContain(join(folder, name));
    expect([player.keyframeIndex, renderer.sceneStats(0).nodeCount]).toEqual([0, 1]);

    for (const name of ['a.glb', 'b.glb']) await writeFile(join(folder, name), box);
    await player.seek(1);
    expect(renderer.sceneStats(0).nodeCount).toBe(3);
  });

  test('are skipped with one warning each, however many players miss them', async () => {
    const options = { resolve: (path) => (path === 'box.glb' ? box : readFile(path)), missingAssets: 'skip' };
    const { renderer, player, warnings } = await studio({ sceneCount: 2, player: options });
    for (const each of [player, new Player(renderer, 1, options)]) {
      await each.apply(showing('a.glb', 'a.glb', 'box.glb', '\x1b[2J.glb'));
    }
    expect(warnings.map(({ message }) => message.split(' ')[0])).toEqual(['"a.glb"', '"\\x1b[2J.glb"']);
    expect([player.node(0), renderer.sceneStats(0).nodeCount]).toEqual([undefined, 1]);
  });

  test('have a placeholder of 0.5 m, whatever their units', async () => {
    const { player, warnings, expectExtent } = await studio({ player: { missingAssets: 'placeholder' } });
    await player.apply({
      creations: [create(0, 'a.stl', { scale: [0.001, 0.001, 0.001] })],
      stateUpdates: [move(0, [1, 0, 0])],
    });
    await expectExtent([0.75, -0.25, -0.25], [1.25, 0.25, 0.25]);
    expect(warnings.map(({ code }) => code)).toEqual(['missing-asset']);
  });

  test('do not include a damaged one, which is an error', async () => {
    const { player } = await studio({ files: { 'a.glb': box.subarray(0, 40) }, player: { missingAssets: 'skip' } });
    await expect(player.apply(showing('a.glb'))).rejects.toMatchObject({
      code: 'invalid-file',
      message: expect.stringContaining('a.glb'),
    });
  });
});

describeShared("Habitat's own recordings", () => {
  test.each([
    ['my_session.gfx_replay.json.gz', 1373, 291],
    ['my_session.1.gfx_replay.json.gz', 293, 84],
    ['test_sandbox_app_keyframe.txt', 1, 107],
  ])('%s plays to its end with placeholders', async (name, keyframeCount, instanceCount) => {
    const { renderer, player, shoot } = await studio({ reach: 24, player: { missingAssets: 'placeholder' } });
    const keyframes = await parseReplay(await readFile(sharedPath('replays', name)));
    player.append(keyframes);
    const middle = keyframeCount >> 1;
    let played = await shoot();
    for (let index = 0; index < keyframeCount; index++) {
      await player.seek(index);
      if (index === middle) played = await shoot([0, 1, 0]);
    }
    expect([player.keyframeCount, renderer.sceneStats(0).nodeCount]).toEqual([keyframeCount, instanceCount]);
    const { instanceKey, state } = keyframes.flatMap(({ stateUpdates = [] }) => stateUpdates).at(-1);
    const [x, y, z] = state.absTransform.translation;
    const offset = player.node(instanceKey) * 16 + 12;
    expect([...renderer.transformations(0).subarray(offset, offset + 3)]).toEqual([x, y, z].map(Math.fround));
    expect(new Set(played.frame.instanceId).size).toBeGreaterThan(instanceCount / 4);

    await player.seek(middle);
    expectSameFrame((await shoot([0, 1, 0])).frame, played.frame);
  });
});
