import type { Batch } from '../../assets/mesh.js';
import { TRACED_INSTANCE } from '../../gpu/layouts.js';
import { Stream } from '../../gpu/stream.js';
import { withRoom } from '../../math/arrays.js';
import { RadixSorter } from '../../math/radix-sort.js';
import type { Culler } from '../cull/culler.js';
import { TracedKey } from '../cull/records.js';

/** Instances that one call traces. */
export interface TracedSpan {
  readonly batch: Batch;
  readonly texturing: number;
  readonly first: number;
  end: number;
}

const KEY = { ROUND: 0, BATCH: 1, TEXTURING: 2, WORDS: 3 } as const;

/** Sorts the traced instances by batch. Meshes and scenes need no order, since each instance names its hierarchy. */
export class TracedList {
  readonly instances = new Stream(TRACED_INSTANCE.words);
  /** What one round draws may hide what the next would. No round is empty. */
  rounds: TracedSpan[][] = [];
  triangles = 0;
  private keys = new Uint32Array(0);
  private readonly sorter = new RadixSorter();

  build(culler: Culler): void {
    const { instances, sorter } = this;
    const { traced, tracedKeys } = culler.visible;
    const count = tracedKeys.length / TracedKey.Words;
    this.keys = withRoom(this.keys, count * KEY.WORDS);
    const { keys } = this;
    this.triangles = 0;
    for (let i = 0; i < count; i++) {
      const group = tracedKeys[i * TracedKey.Words + TracedKey.Group];
      const level = culler.levelOf(group);
      keys[i * KEY.WORDS + KEY.ROUND] = tracedKeys[i * TracedKey.Words + TracedKey.Round];
      keys[i * KEY.WORDS + KEY.BATCH] = level.batch.rank;
      keys[i * KEY.WORDS + KEY.TEXTURING] = culler.texturingOf(group);
      this.triangles += level.indexCount / 3;
    }
    sorter.reset(count);
    for (let key = KEY.WORDS - 1; key >= 0; key--) sorter.sortBy(keys, KEY.WORDS, key);

    instances.count = 0;
    instances.append(count);
    const { words, recordWords } = instances;
    this.rounds = [];
    let span: TracedSpan | undefined;
    for (let i = 0, round = -1; i < count; i++) {
      const from = sorter.order[i];
      for (let word = 0; word < recordWords; word++) words[i * recordWords + word] = traced[from * recordWords + word];
      const texturing = keys[from * KEY.WORDS + KEY.TEXTURING];
      if (keys[from * KEY.WORDS + KEY.ROUND] !== round) {
        round = keys[from * KEY.WORDS + KEY.ROUND];
        this.rounds.push([]);
        span = undefined;
      }
      if (span?.batch.rank !== keys[from * KEY.WORDS + KEY.BATCH] || span.texturing !== texturing) {
        const { batch } = culler.levelOf(tracedKeys[from * TracedKey.Words + TracedKey.Group]);
        span = { batch, texturing, first: i, end: i };
        this.rounds[this.rounds.length - 1].push(span);
      }
      span.end++;
    }
  }
}
