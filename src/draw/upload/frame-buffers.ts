import { BufferUsage } from '../../gpu/flags.js';
import { StreamBuffer } from '../../gpu/stream-buffer.js';
import type { DrawContext } from '../context.js';
import type { AtlasContents } from '../cull/atlas-contents.js';
import { ListBuffers } from './list-buffers.js';

/** All that one drawing of one atlas uploads. Drawings that are submitted together each need their own. */
export class FrameBuffers {
  readonly joints: StreamBuffer;
  readonly tiles: StreamBuffer;
  readonly lights: StreamBuffer;
  readonly shadows: StreamBuffer;
  readonly backgrounds: StreamBuffer;
  readonly seen: ListBuffers;
  /** The casters' buffers, for each layer of the shadow maps. */
  private readonly casters: ListBuffers[] = [];
  private readonly styles: StreamBuffer;
  private styleStamp = 0;

  constructor(private readonly context: DrawContext) {
    const { gpu } = context;
    this.joints = new StreamBuffer(gpu, 'joints', BufferUsage.STORAGE);
    this.tiles = new StreamBuffer(gpu, 'tiles', BufferUsage.STORAGE);
    this.lights = new StreamBuffer(gpu, 'lights', BufferUsage.STORAGE);
    this.shadows = new StreamBuffer(gpu, 'shadows', BufferUsage.STORAGE);
    this.backgrounds = new StreamBuffer(gpu, 'backgrounds', BufferUsage.VERTEX);
    this.styles = new StreamBuffer(gpu, 'styles', BufferUsage.STORAGE);
    this.seen = new ListBuffers(context);
  }

  castersOf(layer: number): ListBuffers {
    this.casters[layer] ??= new ListBuffers(this.context);
    return this.casters[layer];
  }

  /** Styles change far less often than things move, so they are uploaded only then. */
  writeStyles({ styles, styleStamp }: AtlasContents): GPUBuffer {
    if (styleStamp !== this.styleStamp) this.styles.write(styles);
    this.styleStamp = styleStamp;
    return this.styles.reserve(0);
  }

  release(): void {
    for (const part of [
      this.joints,
      this.tiles,
      this.lights,
      this.shadows,
      this.backgrounds,
      this.styles,
      this.seen,
      ...this.casters,
    ])
      part.release();
  }
}
