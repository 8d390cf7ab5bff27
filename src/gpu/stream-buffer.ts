import { formatBytes } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import { GROWTH, roundUp } from '../math/arrays.js';
import { maxBindableBytes } from './device.js';
import { BufferUsage } from './flags.js';
import type { Gpu } from './gpu.js';
import type { Stream } from './stream.js';

const MIN_BYTES = 256;

/** A buffer that is written anew each frame, and replaced only when a frame outgrows it. */
export class StreamBuffer {
  buffer?: GPUBuffer;
  private bytes = 0;

  constructor(
    private readonly gpu: Gpu,
    private readonly label: string,
    private readonly usage: number,
  ) {}

  /** What the buffer held is lost if it has to grow. */
  reserve(bytes: number): GPUBuffer {
    if (this.buffer && bytes <= this.bytes) return this.buffer;
    const limit = maxBindableBytes(this.gpu.device);
    if (bytes > limit) {
      const need = `This frame needs ${formatBytes(bytes)} of ${this.label}, and the device binds ${formatBytes(limit)}.`;
      throw new ManyviewError('limit-exceeded', `${need} Draw fewer scenes at a time, with draw({ scenes }).`);
    }
    this.release();
    this.bytes = Math.min(limit, roundUp(Math.max(bytes, this.bytes * GROWTH, 1), MIN_BYTES));
    this.buffer = this.gpu.createBuffer(this.label, this.bytes, this.usage | BufferUsage.COPY_DST);
    return this.buffer;
  }

  write({ words, byteLength }: Stream, reservedBytes = byteLength): GPUBuffer {
    const buffer = this.reserve(reservedBytes);
    if (byteLength > 0) this.gpu.device.queue.writeBuffer(buffer, 0, words.buffer, 0, byteLength);
    return buffer;
  }

  writeAll(words: Int32Array, reservedBytes: number): void {
    const buffer = this.reserve(reservedBytes);
    if (words.length > 0)
      this.gpu.device.queue.writeBuffer(buffer, 0, words.buffer, words.byteOffset, words.byteLength);
  }

  release(): void {
    this.gpu.release(this.buffer);
    this.buffer = undefined;
  }
}
