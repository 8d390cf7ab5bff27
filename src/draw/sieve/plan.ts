import type { Batch, Level } from '../../assets/mesh.js';
import { SIEVE, SIEVE_DRAW, SIEVE_JOB } from '../../gpu/layouts.js';
import { Sides } from '../cull/records.js';
import { cullsBackFaces, ITEM } from '../draw-items.js';
import { type DrawList, RUN, SPAN } from '../draw-list.js';
import { Variant } from '../mesh-shader.js';
import { Stream } from '../stream.js';
import type { TileGrid } from '../tile-grid.js';

const { offsets } = SIEVE_JOB;

/** Chooses the spans of a draw list that go through the sieve. The others are drawn as they are, to the same effect. */
export class SievePlan {
  readonly jobs = new Stream(SIEVE_JOB.words);
  /** One for each span. */
  readonly draws = new Stream(SIEVE_DRAW.words);
  groupCount = 0;
  /** The first that was chosen. One dispatch serves all the others, so they share its buffers. */
  batch?: Batch;
  /** At least as many as the jobs have. */
  private triangles = 0;

  constructor(
    readonly maxGroups: number,
    private readonly maxSurvivors: number,
  ) {}

  build(list: DrawList, items: Uint32Array, levels: readonly Level[], grid: TileGrid, isShadowMap: boolean): void {
    const { jobs, draws } = this;
    const spans = list.spans.words;
    jobs.count = 0;
    draws.count = 0;
    this.groupCount = 0;
    this.triangles = 0;
    this.batch = undefined;

    for (let span = 0; span < list.spans.count * SPAN.WORDS; span += SPAN.WORDS) {
      const item = spans[span + SPAN.ITEM];
      const { batch } = levels[items[item + ITEM.LEVEL]];
      const firstJob = jobs.count;
      const firstGroup = this.groupCount;
      if (spans[span + SPAN.PAGE] === 0 && this.accepts(batch)) {
        const sides = items[item + ITEM.BATCH];
        // Pixel rows run down, so a back face that is not mirrored has a positive area.
        const backSign = cullsBackFaces(batch, sides, isShadowMap) ? (sides & Sides.Mirrored ? -1 : 1) : 0;
        for (let run = spans[span + SPAN.FIRST_RUN]; run < spans[span + SPAN.END_RUN]; run++) {
          this.addJob(list.runs.words, run * RUN.WORDS, items, levels, grid, backSign);
        }
      }
      if (this.groupCount > this.maxGroups) {
        jobs.count = firstJob;
        this.groupCount = firstGroup;
      }
      if (jobs.count > firstJob) {
        this.batch ??= batch;
        spans[span + SPAN.SIFTED] = Variant.SIFTED | (this.triangles > this.maxSurvivors ? Variant.MAY_OVERFLOW : 0);
      }
      const at = draws.append();
      draws.words[at + SIEVE_DRAW.offsets.firstGroup] = firstGroup;
      draws.words[at + SIEVE_DRAW.offsets.endGroup] = this.groupCount;
    }
  }

  private accepts(batch: Batch): boolean {
    const { vertices, indices } = this.batch ?? batch;
    return batch.topology === 'triangles' && !batch.skinned && batch.vertices === vertices && batch.indices === indices;
  }

  private addJob(
    runs: Uint32Array,
    run: number,
    items: Uint32Array,
    levels: readonly Level[],
    grid: TileGrid,
    backSign: number,
  ): void {
    const item = runs[run + RUN.ITEM];
    const { batch, baseVertex } = levels[items[item + ITEM.LEVEL]];
    const triangles = items[item + ITEM.INDEX_COUNT] / 3;
    const inTile = items[item + ITEM.REGION] > 0;
    const at = this.jobs.append();
    const { words, floats } = this.jobs;
    floats[at + offsets.viewport] = inTile ? grid.tileWidth : grid.width;
    floats[at + offsets.viewport + 1] = inTile ? grid.tileHeight : grid.height;
    words[at + offsets.firstGroup] = this.groupCount;
    words[at + offsets.firstInstance] = runs[run + RUN.FIRST_INSTANCE];
    words[at + offsets.firstIndex] = items[item + ITEM.FIRST_INDEX];
    words[at + offsets.triangles] = triangles;
    words[at + offsets.baseVertex] = baseVertex;
    words[at + offsets.narrowIndices] = batch.indexFormat === 'uint16' ? 1 : 0;
    floats[at + offsets.backSign] = backSign;
    this.triangles += triangles * runs[run + RUN.INSTANCE_COUNT];
    this.groupCount += Math.ceil(triangles / SIEVE.GROUP_TRIANGLES) * runs[run + RUN.INSTANCE_COUNT];
  }
}
