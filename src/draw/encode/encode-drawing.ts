import type { DrawContext } from '../context.js';
import type { Culler } from '../cull/culler.js';
import { facingOf, ITEM } from '../cull/draw-items.js';
import { Variant } from '../pipelines/mesh-shader.js';
import type { PassFormat } from '../pipelines/pass-format.js';
import { COMMAND, type DrawList, SPAN } from '../sort/draw-list.js';
import type { ListBuffers } from '../upload/list-buffers.js';
import type { TileGrid } from '../view/tile-grid.js';

// The implementation checks each multi-draw with a dispatch of its own, which a few plain calls undercut.
const MIN_MULTI_DRAW_COMMANDS = 4;

interface MultiDrawPass extends GPURenderPassEncoder {
  multiDrawIndexedIndirect(commands: GPUBuffer, offset: number, count: number): void;
}

/** One culled and sorted view of an atlas, uploaded and ready to draw. */
export interface Drawing {
  readonly culler: Culler;
  readonly list: DrawList;
  readonly buffers: ListBuffers;
  /** The `Variant` bits that hold for the whole atlas. */
  readonly variant: number;
}

/** Draws opaque surfaces, then the colour of blended ones, then their depth, ids and normals. */
export function encodeDrawing(
  context: DrawContext,
  pass: GPURenderPassEncoder,
  format: PassFormat,
  drawing: Drawing,
): void {
  const { spans } = drawing.list;
  if (format.outputs.length === 0) {
    encodeSpans(context, pass, format, drawing, 0, spans.count, Variant.COVERAGE);
    return;
  }
  const items = drawing.culler.found.items.words;
  let opaque = spans.count;
  while (opaque > 0 && items[spans.words[(opaque - 1) * SPAN.WORDS + SPAN.ITEM] + ITEM.LAYER] > 0) opaque--;
  encodeSpans(context, pass, format, drawing, 0, format.hasColor ? spans.count : opaque, 0);
  if (format.hasGeometry) encodeSpans(context, pass, format, drawing, opaque, spans.count, Variant.COVERAGE);
}

function encodeSpans(
  { library, pipelines, bindings, counts }: DrawContext,
  pass: GPURenderPassEncoder,
  format: PassFormat,
  { culler, list, buffers, variant }: Drawing,
  firstSpan: number,
  endSpan: number,
  coverage: number,
): void {
  const items = culler.found.items.words;
  const spans = list.spans.words;
  const commands = list.commands.words;
  const indirect = buffers.commands?.buffer;
  let [batchKey, overrideKey, region, page] = [-1, -1, -1, -1];
  let pipeline: GPURenderPipeline | undefined;

  for (let span = firstSpan * SPAN.WORDS; span < endSpan * SPAN.WORDS; span += SPAN.WORDS) {
    const item = spans[span + SPAN.ITEM];
    if (spans[span + SPAN.PAGE] !== page) {
      page = spans[span + SPAN.PAGE];
      pass.setBindGroup(0, buffers.pages[page].group);
      pass.setVertexBuffer(1, buffers.pages[page].instances.buffer);
    }
    if (items[item + ITEM.BATCH] !== batchKey || items[item + ITEM.TEXTURE_OVERRIDE] !== overrideKey) {
      batchKey = items[item + ITEM.BATCH];
      overrideKey = items[item + ITEM.TEXTURE_OVERRIDE];
      const { batch } = library.meshes.batches.levels[items[item + ITEM.LEVEL]];
      const own = facingOf(batchKey) | (overrideKey ? Variant.TEXTURE_OVERRIDE : 0);
      const next = pipelines.mesh(batch, format, variant | coverage | own);
      if (next !== pipeline) pass.setPipeline(next);
      pipeline = next;
      pass.setBindGroup(1, bindings.batch(batch, overrideKey ? library.namedArrays[overrideKey - 1] : undefined));
      pass.setVertexBuffer(0, batch.vertices.resource);
      pass.setIndexBuffer(batch.indices.resource, batch.indexFormat);
    }
    if (items[item + ITEM.REGION] !== region) {
      region = items[item + ITEM.REGION];
      confine(pass, culler.grid, region);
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

function confine(pass: GPURenderPassEncoder, grid: TileGrid, region: number): void {
  const left = region ? grid.left(region - 1) : 0;
  const top = region ? grid.top(region - 1) : 0;
  const width = region ? grid.tileWidth : grid.width;
  const height = region ? grid.tileHeight : grid.height;
  pass.setViewport(left, top, width, height, 0, 1);
  pass.setScissorRect(left, top, width, height);
}
