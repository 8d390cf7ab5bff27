import { checkObject, formatBytes, invalidArgument } from '../api/checks.js';
import { ManyviewError, messageOf } from '../api/errors.js';
import type { Frame, Output } from '../api/types.js';
import { BufferUsage, MapMode } from '../gpu/flags.js';
import type { Gpu } from '../gpu/gpu.js';
import type { AtlasLayout } from './atlas-layout.js';
import { OUTPUT_ARRAYS } from './outputs.js';
import type { Packer } from './packer.js';

// Enough for a pipelined loop to create nothing; a burst of reads gives its memory back.
const MAX_SPARE_SETS = 8;

/** One output of one atlas, on its way to the host. */
interface Staging {
  readonly output: Output;
  readonly atlas: number;
  readonly buffer: GPUBuffer;
}

/** Copies frames to the host. Each read in flight has staging buffers of its own. */
export class Readback {
  private readonly spare: Staging[][] = [];
  private readonly busy = new Set<Staging[]>();

  constructor(
    private readonly gpu: Gpu,
    private readonly layout: AtlasLayout,
    private readonly packer: Packer,
    private readonly outputs: readonly Output[],
  ) {}

  /**
   * Submits the copy before it returns, so later draws cannot reach it.
   * @param verify Rejects if the frame cannot be trusted.
   */
  async read(into: Frame | undefined, verify: () => Promise<void>): Promise<Frame> {
    const frame = into === undefined ? this.createFrame() : this.checkFrame(into);
    let set: Staging[] = [];
    const copied = this.gpu.watch(() => {
      set = this.spare.pop() ?? this.createSet();
      this.gpu.record('read', (encoder) => {
        for (const { atlas, output, buffer } of set) this.packer.encode(encoder, atlas, output, buffer, 0);
      });
    });
    this.busy.add(set);

    try {
      const mappings = await this.gpu.waitFor(
        Promise.allSettled(set.map(({ buffer }) => buffer.mapAsync(MapMode.READ))),
      );
      const refusal = await copied;
      await verify();
      if (refusal) throw refusal;
      const failed = mappings.find((mapping) => mapping.status === 'rejected');
      if (failed) throw await this.explain(failed.reason);
      for (const staging of set) this.copyOut(staging, frame);
    } catch (error) {
      this.releaseSet(set);
      throw error;
    } finally {
      this.busy.delete(set);
    }
    if (this.spare.length < MAX_SPARE_SETS) this.spare.push(set);
    else this.releaseSet(set);
    return frame;
  }

  release(): void {
    for (const set of [...this.spare.splice(0), ...this.busy]) this.releaseSet(set);
  }

  /** A mapping fails a moment before the device says that it is lost. */
  private async explain(cause: unknown): Promise<ManyviewError> {
    await new Promise((resolve) => setTimeout(resolve, 50));
    return (
      this.gpu.failure ?? new ManyviewError('gpu-error', `The frame cannot be read: ${messageOf(cause)}`, { cause })
    );
  }

  private copyOut({ output, atlas, buffer }: Staging, frame: Frame): void {
    const array = frame[output] as ArrayBufferView;
    const offset = array.byteOffset + this.layout.firstScene(atlas) * this.layout.tileBytes(output);
    const mapped = new Uint8Array(buffer.getMappedRange());
    new Uint8Array(array.buffer, offset, mapped.length).set(mapped);
    buffer.unmap();
  }

  private createSet(): Staging[] {
    const { gpu, layout } = this;
    return this.outputs.flatMap((output) =>
      Array.from({ length: layout.atlasCount }, (_, atlas) => {
        const bytes = layout.scenesIn(atlas) * layout.tileBytes(output);
        return {
          output,
          atlas,
          buffer: gpu.createBuffer(`read ${output}`, bytes, BufferUsage.MAP_READ | BufferUsage.COPY_DST),
        };
      }),
    );
  }

  private releaseSet(set: Staging[]): void {
    for (const { buffer } of set) this.gpu.release(buffer);
  }

  private lengthOf(output: Output): number {
    const { sceneCount, grid } = this.layout;
    return sceneCount * grid.tileWidth * grid.tileHeight * OUTPUT_ARRAYS[output].channels;
  }

  private get shape(): Frame {
    const { sceneCount, grid } = this.layout;
    return { sceneCount, width: grid.tileWidth, height: grid.tileHeight };
  }

  private createFrame(): Frame {
    try {
      const arrays = this.outputs.map((output) => [output, new OUTPUT_ARRAYS[output].Type(this.lengthOf(output))]);
      return { ...this.shape, ...Object.fromEntries(arrays) };
    } catch (cause) {
      const bytes = this.outputs.reduce(
        (sum, output) => sum + this.layout.tileBytes(output) * this.layout.sceneCount,
        0,
      );
      throw new ManyviewError('out-of-memory', `A frame needs ${formatBytes(bytes)}, and the host has no room.`, {
        cause,
      });
    }
  }

  private checkFrame(into: Frame): Frame {
    checkObject('into', into);
    for (const output of this.outputs) {
      const { name } = OUTPUT_ARRAYS[output].Type;
      const array = into[output];
      // By name, since an array from another realm is no instance of ours.
      if (array?.[Symbol.toStringTag] !== name || array.length !== this.lengthOf(output)) {
        throw invalidArgument(`into.${output}`, array, `a ${name} of ${this.lengthOf(output)} values`);
      }
    }
    return Object.assign(into, this.shape);
  }
}
