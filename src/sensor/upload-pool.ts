import type { DrawContext } from '../draw/context.js';
import { FrameBuffers } from '../draw/upload/frame-buffers.js';
import { BufferUsage } from '../gpu/flags.js';
import { StreamBuffer } from '../gpu/stream-buffer.js';

/** The buffers that one `draw()` writes. Writes land ahead of the whole submission, so each use takes its own. */
export class Uploads {
  private readonly frames: FrameBuffers[] = [];
  private readonly vertices: StreamBuffer[] = [];
  private framesTaken = 0;
  private verticesTaken = 0;

  constructor(private readonly context: DrawContext) {}

  takeFrameBuffers(): FrameBuffers {
    this.frames[this.framesTaken] ??= new FrameBuffers(this.context);
    return this.frames[this.framesTaken++];
  }

  takeVertexBuffer(): StreamBuffer {
    this.vertices[this.verticesTaken] ??= new StreamBuffer(this.context.gpu, 'tile quads', BufferUsage.VERTEX);
    return this.vertices[this.verticesTaken++];
  }

  rewind(): void {
    this.framesTaken = 0;
    this.verticesTaken = 0;
  }

  release(): void {
    for (const part of [...this.frames, ...this.vertices]) part.release();
  }
}

/** Lends `Uploads` to draws. A sensor that submits its own draws only ever needs one. */
export class UploadPool {
  private readonly all: Uploads[] = [];
  private readonly spare: Uploads[] = [];

  constructor(private readonly context: DrawContext) {}

  take(): Uploads {
    const uploads = this.spare.pop() ?? this.all[this.all.push(new Uploads(this.context)) - 1];
    uploads.rewind();
    return uploads;
  }

  /** Returns a draw's buffers to the pool, once the draw has been submitted or never can be. */
  giveBack(uploads: Uploads): void {
    this.spare.push(uploads);
  }

  release(): void {
    for (const uploads of this.all) uploads.release();
  }
}
