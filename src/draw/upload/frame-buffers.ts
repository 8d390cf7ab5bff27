import { BufferUsage } from '../../gpu/flags.js';
import { StreamBuffer } from '../../gpu/stream-buffer.js';
import type { DrawContext } from '../context.js';
import { ListBuffers } from './list-buffers.js';

/** All that one drawing of one atlas uploads. Drawings that are submitted together each need their own. */
export class FrameBuffers {
  readonly joints: StreamBuffer;
  readonly tiles: StreamBuffer;
  readonly lights: StreamBuffer;
  readonly shadows: StreamBuffer;
  readonly backgrounds: StreamBuffer;
  readonly seen: ListBuffers;
  readonly casters: ListBuffers;

  constructor(context: DrawContext) {
    const { gpu } = context;
    this.joints = new StreamBuffer(gpu, 'joints', BufferUsage.STORAGE);
    this.tiles = new StreamBuffer(gpu, 'tiles', BufferUsage.STORAGE);
    this.lights = new StreamBuffer(gpu, 'lights', BufferUsage.STORAGE);
    this.shadows = new StreamBuffer(gpu, 'shadows', BufferUsage.STORAGE);
    this.backgrounds = new StreamBuffer(gpu, 'backgrounds', BufferUsage.VERTEX);
    this.seen = new ListBuffers(context);
    this.casters = new ListBuffers(context);
  }

  release(): void {
    for (const part of [this.joints, this.tiles, this.lights, this.shadows, this.backgrounds, this.seen, this.casters])
      part.release();
  }
}
