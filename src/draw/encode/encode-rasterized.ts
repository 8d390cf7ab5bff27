import type { Batch } from '../../assets/mesh.js';
import { ITEM, ITEM_FLAG_BITS } from '../cull/draw-items.js';
import type { PassFormat } from '../pipelines/pass-format.js';
import { Variant } from '../pipelines/variants.js';
import { COMMAND, SPAN } from '../sort/draw-list.js';
import type { TileGrid } from '../view/tile-grid.js';
import { bindBatch } from './bind-batch.js';
import type { Drawing } from './drawing.js';

// The implementation checks each multi-draw with a dispatch of its own, which a few plain calls undercut.
const MIN_MULTI_DRAW_COMMANDS = 4;
const ITEM_FLAGS = (1 << ITEM_FLAG_BITS) - 1;

interface MultiDrawPass extends GPURenderPassEncoder {
  multiDrawIndexedIndirect(commands: GPUBuffer, offset: number, count: number): void;
}

/** Draws the opaque meshes. A shadow map also gets blended surfaces, where their alpha is a half or more. */
export function encodeOpaque(pass: GPURenderPassEncoder, format: PassFormat, drawing: Drawing): void {
  encodeSpans(pass, format, drawing, 0, firstBlendedSpan(drawing), format.isShadowMap ? Variant.COVERAGE : 0);
}

/** Draws the opaque texels of blended surfaces, then their colour from far to near, then their other outputs. */
export function encodeBlended(pass: GPURenderPassEncoder, format: PassFormat, drawing: Drawing): void {
  const first = firstBlendedSpan(drawing);
  const end = drawing.list.spans.count;
  if (format.hasColor) encodeSpans(pass, format, drawing, first, end, Variant.OPAQUE_TEXELS);
  if (format.hasColor) encodeSpans(pass, format, drawing, first, end, 0);
  if (format.hasGeometry) encodeSpans(pass, format, drawing, first, end, Variant.COVERAGE);
}

function firstBlendedSpan({ list: { spans }, culler: { items } }: Drawing): number {
  let first = spans.count;
  while (first > 0 && items.words[spans.words[(first - 1) * SPAN.WORDS + SPAN.ITEM] + ITEM.LAYER] > 0) first--;
  return first;
}

function encodeSpans(
  pass: GPURenderPassEncoder,
  format: PassFormat,
  { context, culler, list, buffers, variant }: Drawing,
  firstSpan: number,
  endSpan: number,
  stage: number,
): void {
  const { library, pipelines, counts } = context;
  const items = culler.items.words;
  const spans = list.spans.words;
  const commands = list.commands.words;
  const indirect = buffers.commands?.buffer;
  let [batchKey, texturing, region, page] = [-1, -1, -1, -1];
  let pipeline: GPURenderPipeline | undefined;

  for (let span = firstSpan * SPAN.WORDS; span < endSpan * SPAN.WORDS; span += SPAN.WORDS) {
    const item = spans[span + SPAN.ITEM];
    const { batch } = library.meshes.batches.levels[items[item + ITEM.LEVEL]];
    const flags = items[item + ITEM.BATCH] & ITEM_FLAGS;
    if (stage === Variant.OPAQUE_TEXELS && !mayBeOpaque(batch, variant | flags)) continue;
    // Where depth is written, order does not matter, so the items for the front faces draw both sides.
    if (stage !== 0 && flags & Variant.BACK_FACES) continue;
    if (spans[span + SPAN.PAGE] !== page) {
      page = spans[span + SPAN.PAGE];
      pass.setBindGroup(0, buffers.pages[page].frame.group);
      pass.setVertexBuffer(1, buffers.pages[page].instances.buffer);
    }
    if (items[item + ITEM.BATCH] !== batchKey || items[item + ITEM.TEXTURING] !== texturing) {
      batchKey = items[item + ITEM.BATCH];
      texturing = items[item + ITEM.TEXTURING];
      const own = (stage === 0 ? flags : flags & ~Variant.FRONT_FACES) | bindBatch(context, pass, batch, texturing);
      const next = pipelines.mesh(batch, format, variant | stage | own);
      if (next !== pipeline) pass.setPipeline(next);
      pipeline = next;
      pass.setVertexBuffer(0, batch.vertices.resource);
      pass.setIndexBuffer(batch.indices.resource, batch.indexFormat);
    }
    if (items[item + ITEM.REGION] !== region) {
      region = items[item + ITEM.REGION];
      confine(pass, culler.settings.grid, region);
    }

    const first = spans[span + SPAN.FIRST_COMMAND];
    const end = spans[span + SPAN.END_COMMAND];
    if (indirect && end - first >= MIN_MULTI_DRAW_COMMANDS) {
      (pass as MultiDrawPass).multiDrawIndexedIndirect(indirect, first * COMMAND.WORDS * 4, end - first);
      counts.drawCalls++;
      continue;
    }
    for (let at = first * COMMAND.WORDS; at < end * COMMAND.WORDS; at += COMMAND.WORDS) {
      pass.drawIndexed(
        commands[at + COMMAND.INDEX_COUNT],
        commands[at + COMMAND.INSTANCE_COUNT],
        commands[at + COMMAND.FIRST_INDEX],
        commands[at + COMMAND.BASE_VERTEX],
        commands[at + COMMAND.FIRST_INSTANCE],
      );
    }
    counts.drawCalls += end - first;
  }
}

function mayBeOpaque({ translucent }: Batch, variant: number): boolean {
  return !(variant & Variant.FADED) && (!translucent || (variant & Variant.RESTYLED) > 0);
}

/** Region 0 is the whole atlas, and any other is 1 more than a tile. */
export function confine(pass: GPURenderPassEncoder, grid: TileGrid, region: number): void {
  const left = region ? grid.left(region - 1) : 0;
  const top = region ? grid.top(region - 1) : 0;
  const width = region ? grid.tileWidth : grid.width;
  const height = region ? grid.tileHeight : grid.height;
  pass.setViewport(left, top, width, height, 0, 1);
  pass.setScissorRect(left, top, width, height);
}
