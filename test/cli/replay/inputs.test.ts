import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { describeRecording } from '../../../src/cli/replay/describe.js';
import { findInputs } from '../../../src/cli/replay/inputs.js';
import { parseShard } from '../../../src/cli/replay/options.js';
import { isRecording } from '../../../src/cli/replay/recording.js';
import { camera, create, move } from '../../replay/recordings.js';
import { inCheckout, run, scratchFolder } from '../support.js';

const scratch = scratchFolder();
const paths = Array.from({ length: 200 }, (_, index) => `episodes/${index}/replay.json`);
const shard = async (files, text) => (await findInputs(files, parseShard(text))).map(({ path }) => path).sort();

function saved(name, data) {
  writeFileSync(join(scratch, name), data);
  return join(scratch, name);
}

test.each([[['0/3', '1/3', '2/3']], [['1/3', '2/3', '3/3']]])('shards %j do everything once', async (names) => {
  const shards = await Promise.all(names.map((name) => shard(paths, name)));
  expect(shards.flat().sort()).toEqual(paths.toSorted());
  for (const { length } of shards) expect(length).toBeGreaterThan(45);
});

test('a recording keeps its shard when others are added or the order changes', async () => {
  const more = await shard(['new.json', ...paths.toReversed()], '1/3');
  expect(more.filter((path) => path !== 'new.json')).toEqual(await shard(paths, '1/3'));
});

test('a shard knows of namesakes in other shards, in any letter case', async () => {
  const inputs = await Promise.all(
    [0, 1, 2, 3].map((index) => findInputs(['a/Run.json', 'b/run.json.gz', 'other.json'], { index, count: 4 })),
  );
  const namesakes = inputs.flat().filter(({ hasNamesake }) => hasNamesake);
  expect(namesakes.map(({ stem }) => stem).sort()).toEqual(['Run', 'run']);
});

test.each([
  [true, '{"keyframes": []}'],
  [true, Buffer.from('\ufeff{ "keyframe" : {}}', 'utf16le')],
  [true, gzipSync(`{"creations": ${JSON.stringify(paths)}}`).subarray(0, 300)],
  [false, '{"extras": {"keyframes": []}, "asset": {"version": "2.0"}}'],
  [false, '{"name": "package"}'],
  [false, 'solid "keyframes": 1'],
])('tells a recording by its content: %s (%#)', async (expected, data) => {
  expect(await isRecording(saved('unnamed', data))).toBe(expected);
});

test('a summary lists the missing files, as text', async () => {
  const creations = ['models/duck.glb', 'cubeSolid', 'gone\x1b[2J.glb'].map((path, key) => create(key, path));
  const keyframes = [
    { creations, userTransforms: [camera('agent', [0, 0, 0])] },
    { stateUpdates: [move(0, [1, 0, 0])] },
  ];
  const summary = await describeRecording(saved('a.json', JSON.stringify({ keyframes })), {
    assets: inCheckout('assets'),
  });
  expect(summary).toMatch(/2 keyframes\n.*3 created, 0 deleted, 1 update\n[\s\S]*agent\n.*2 files, 1 missing/);
  expect(summary.split('\n').at(-1)).toBe('    missing: gone\\u001b[2J.glb');
});

test.skipIf(process.platform === 'win32').each([
  ['TASK_ID=2 TASK_MIN=0 TASK_MAX=3 TASK_COUNT=4', '', '--no|--|manyview|replay|--shard|2/4|a b.json|'],
  ['TASK_ID=7 TASK_MIN=3 TASK_MAX=7 TASK_COUNT=2', '16', '--no|--|manyview|replay|--shard|7/16|a b.json|'],
  ['TASK_ID=7 TASK_MIN=3 TASK_MAX=7 TASK_COUNT=2', '', ''],
])('the Slurm script passes on its shard, given %s and SHARDS=%s', async (slurm, shards, expected) => {
  const bin = join(scratch, 'bin');
  mkdirSync(bin, { recursive: true });
  writeFileSync(join(bin, 'npx'), '#!/bin/sh\nprintf "%s|" "$@"\n', { mode: 0o755 });
  const variables = [
    ...slurm.split(' ').map((pair) => `SLURM_ARRAY_${pair}`),
    `SHARDS=${shards}`,
    `PATH=${bin}:${process.env.PATH}`,
  ];
  const result = await run('env', [...variables, 'bash', 'examples/slurm/replay.sbatch', 'a b.json']);
  expect(result).toMatchObject({ stdout: expected, status: expected ? 0 : 2 });
});
