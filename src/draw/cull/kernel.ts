import wasmBase64 from 'virtual:cull-kernel';
import { formatBytes } from '../../api/checks.js';
import { ManyviewError, messageOf } from '../../api/errors.js';
import { fromBase64 } from '../../import/text.js';
import { roundUp } from '../../math/arrays.js';

const PAGE_BYTES = 2 ** 16;
const LINE_WORDS = 16;

type Three = [number, number, number];

/** Those of `kernels/cull.ts`. */
interface Exports {
  memory: WebAssembly.Memory;
  stage(matrices: number, posedBoxes: number, seen: number, pending: number): void;
  changeProjection(search: number): void;
  cullScene(search: number, records: number, meshCount: number, isFlat: 0 | 1, tileAndProjection: number): number;
  orderGroups(search: number): void;
  classifyPart(search: number, instance: number, ...box: [...Three, ...Three]): number;
}

/**
 * The culling kernel and its memory. No one counts on what is there after the drawing of an atlas, which never waits,
 * so all renderers share one: a process has address space for only about a hundred such memories.
 */
export class Kernel {
  /** The same bytes, three ways. `allocate` may replace them. */
  ints = new Int32Array(0);
  floats = new Float32Array(0);
  doubles = new Float64Array(0);
  private end = 0;
  private levelTable?: Int32Array;

  constructor(readonly exports: Exports) {}

  /** Frees everything, and has the table of levels lie at word 0, where it mostly still is. */
  reset(levelTable: Int32Array): void {
    this.end = 0;
    this.allocate(levelTable.length);
    if (levelTable !== this.levelTable) this.ints.set(levelTable);
    this.levelTable = levelTable;
  }

  /** Returns the first of so many words, which hold stale values. */
  allocate(words: number): number {
    const at = this.end;
    // A vector that is loaded from the last record may reach past it.
    this.end += roundUp(words + 1, LINE_WORDS);
    if (this.end > this.ints.length) this.grow(this.end * 4);
    return at;
  }

  private grow(bytes: number): void {
    const { memory } = this.exports;
    try {
      memory.grow(Math.ceil(Math.max(0, bytes - memory.buffer.byteLength) / PAGE_BYTES));
    } catch (cause) {
      const need = `This frame needs ${formatBytes(bytes)} for culling, which is more than there is.`;
      throw new ManyviewError('out-of-memory', `${need} Draw fewer scenes at a time, with draw({ scenes }).`, {
        cause,
      });
    }
    this.ints = new Int32Array(memory.buffer);
    this.floats = new Float32Array(memory.buffer);
    this.doubles = new Float64Array(memory.buffer);
  }
}

// Its memory never shrinks, so it goes with the last renderer.
let shared: WeakRef<Kernel> | undefined;
let compiled: Promise<WebAssembly.Module> | undefined;

export async function loadKernel(): Promise<Kernel> {
  try {
    compiled ??= WebAssembly.compile(fromBase64(wasmBase64));
    const module = await compiled;
    const kernel = shared?.deref() ?? new Kernel(new WebAssembly.Instance(module).exports as unknown as Exports);
    shared = new WeakRef(kernel);
    return kernel;
  } catch (cause) {
    const remedy =
      "A page's Content Security Policy must allow 'wasm-unsafe-eval', and ulimit -v must leave it 10 GiB.";
    throw new ManyviewError('no-device', `WebAssembly did not start (${messageOf(cause)}). ${remedy}`, { cause });
  }
}
