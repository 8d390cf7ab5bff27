import type { DrawContext } from '../draw/context.js';
import { FrameBuffers } from '../draw/upload/frame-buffers.js';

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
