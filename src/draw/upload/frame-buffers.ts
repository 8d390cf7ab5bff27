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

/** How many of the caller's encoders may wait for one submission. */
const MAX_PENDING_ENCODERS = 8;

/**
 * Uploads land before the whole submission, so a draw may not reuse the buffers of one that is yet to be submitted.
 * WebGPU does not tell when that has happened. We take it that it has not within one encoder, or before an `await`.
 */
export class FrameBufferRing {
  private readonly all: FrameBuffers[] = [];
  private taken = 0;
  private lastEncoder?: GPUCommandEncoder;
  private pendingEncoders = 0;

  constructor(private readonly context: DrawContext) {}

  /** @param encoder The caller's, if any. */
  beginDraw(encoder: GPUCommandEncoder | undefined): void {
    if (encoder && encoder === this.lastEncoder) return;
    this.lastEncoder = encoder;
    this.pendingEncoders %= MAX_PENDING_ENCODERS;
    if (this.pendingEncoders === 0) this.taken = 0;
    if (!encoder && this.pendingEncoders === 0) return;
    this.pendingEncoders++;
    queueMicrotask(() => {
      this.pendingEncoders = 0;
    });
  }

  take(): FrameBuffers {
    this.all[this.taken] ??= new FrameBuffers(this.context);
    return this.all[this.taken++];
  }

  release(): void {
    for (const buffers of this.all) buffers.release();
  }
}
