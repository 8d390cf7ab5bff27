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
  stage(details: number, matrices: number, posedBoxes: number, seen: number, pending: number): void;
  changeLens(search: number): void;
  searchScene(search: number, shown: number, meshCount: number, isFlat: 0 | 1, tileAndLens: number): number;
  orderGroups(search: number): void;
  classifyPart(search: number, placement: number, ...box: [...Three, ...Three]): number;
}

/**
 * The culling kernel and its memory. Nothing there outlasts the drawing of an atlas, which never waits, so all
 * renderers share one: a process has address space for only a hundred or so.
 */
export class Kernel {
  /** The same bytes, three ways. `allocate` may replace them. */
  ints = new Int32Array(0);
  floats = new Float32Array(0);
  doubles = new Float64Array(0);
  private end = 0;

  constructor(readonly exports: Exports) {}

  /** Frees everything. */
  reset(): void {
    this.end = 0;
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

let shared: Kernel | undefined;

export async function loadKernel(): Promise<Kernel> {
  if (shared) return shared;
  try {
    const { instance } = await WebAssembly.instantiate(fromBase64(wasmBase64));
    shared ??= new Kernel(instance.exports as unknown as Exports);
    return shared;
  } catch (cause) {
    const remedy = "A page's Content Security Policy must allow 'wasm-unsafe-eval'.";
    throw new ManyviewError('no-device', `WebAssembly did not start (${messageOf(cause)}). ${remedy}`, { cause });
  }
}
