// Applies keyframes without drawing them.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { createRenderer } from 'manyview/node';
import { type Keyframe, Player, parseReplay } from 'manyview/replay';
import { median, takeTurns, timed } from '../support/measure.js';
import { root, shared } from '../support/paths.js';
import { quick, report } from '../support/report.js';

const real = join(shared, 'replays/my_session.gfx_replay.json.gz');
const path = existsSync(real) ? real : join(root, 'assets/replay/playroom.json');
const recording = await parseReplay(readFileSync(path));
const renderer = await createRenderer({ shading: 'lambert', onWarning: () => {} });
const newPlayer = (): Player => new Player(renderer, 0, { assetRoot: dirname(path), missingAssets: 'placeholder' });

setFlagsFromString('--expose-gc');
const collectGarbage: () => void = runInNewContext('gc');
function heapBytes(): number {
  collectGarbage();
  return process.memoryUsage().heapUsed;
}

/** The recording `times` over. Later rounds repeat its motion, and not its creations. */
function lengthened(times: number): Keyframe[] {
  const [{ stateUpdates, rigUpdates }, ...rest] = recording;
  const again = [{ stateUpdates, rigUpdates }, ...rest];
  return [...recording, ...Array.from({ length: times - 1 }, () => again).flat()];
}

interface Sample {
  parseMs: number;
  /** The first keyframe, which seeks the files and costs the same at any length. */
  openMs: number;
  playMs: number;
  seekMs: number;
  heldBytes: number;
}

/** Times a new player, so that playing includes checking each keyframe and seeking each file. */
async function play(text: Uint8Array): Promise<Sample> {
  const before = heapBytes();
  const player = newPlayer();
  const parseMs = await timed(async () => player.append(await parseReplay(text)));
  const openMs = await timed(() => player.seek(0));
  const playMs = await timed(async () => {
    for (let index = 1; index < player.keyframeCount; index++) await player.seek(index);
  });
  const seekMs = await timed(() => player.seek(player.keyframeCount >> 1));
  const heldBytes = heapBytes() - before;
  player.close();
  return { parseMs, openMs, playMs, seekMs, heldBytes };
}

/** Through `apply`, and what the heap gained after the first round. */
async function stream(keyframes: Keyframe[]): Promise<{ rate: number; grownBytes: number }> {
  const player = newPlayer();
  for (const keyframe of recording) await player.apply(keyframe);
  const rest = keyframes.slice(recording.length);
  const before = heapBytes();
  const ms = await timed(async () => {
    for (const keyframe of rest) await player.apply(keyframe);
  });
  const grownBytes = heapBytes() - before;
  player.close();
  return { rate: (1000 * rest.length) / ms, grownBytes };
}

const texts = [1, 10].map((times) => Buffer.from(JSON.stringify({ keyframes: lengthened(times) })));
const [short, long] = await takeTurns(texts, quick ? 2 : 7, play);
const of = (samples: Sample[], key: keyof Sample): number => median(samples.map((sample) => sample[key]));
const growth = (key: keyof Sample): number => of(long, key) / of(short, key);
const streamed = await stream(lengthened(10));
renderer.destroy();

report('replay', {
  title: `${recording.length} keyframes applied and not drawn, with ${path === real ? 'placeholders' : 'our models'}`,
  figures: [
    {
      name: 'playing with seek',
      value: (1000 * recording.length) / median(short.map(({ openMs, playMs }) => openMs + playMs)),
      unit: 'keyframes/s',
      atLeast: 5000,
    },
    { name: 'streaming with apply', value: streamed.rate, unit: 'keyframes/s', atLeast: 5000 },
    { name: 'seeking back to the middle', value: of(short, 'seekMs'), unit: 'ms', atMost: 100 },
    { name: 'seeking back, at ten times the length', value: of(long, 'seekMs'), unit: 'ms', atMost: 1000 },
    { name: 'time to parse, at ten times the length', value: growth('parseMs'), unit: '×', atMost: 12 },
    { name: 'time to play, at ten times the length', value: growth('playMs'), unit: '×', atMost: 12 },
    { name: 'memory, at ten times the length', value: growth('heldBytes'), unit: '×', atMost: 12 },
    {
      name: 'heap gained by streaming nine lengths more',
      value: streamed.grownBytes / 2 ** 20,
      unit: 'MiB',
      atMost: 1,
    },
  ],
});
