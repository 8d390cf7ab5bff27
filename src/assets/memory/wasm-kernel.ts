import { formatBytes } from '../../api/checks.js';
import { ManyviewError, messageOf } from '../../api/errors.js';
import { fromBase64 } from '../../import/text.js';
import { roundUp } from '../../math/arrays.js';

const PAGE_BYTES = 2 ** 16;
const LINE_WORDS = 16;

/** A module of `kernels/`, and its memory, which the host lays out anew for each job. */
export class WasmKernel<Exports> {
  /** The same bytes, three ways. `allocate` may replace them. */
  ints = new Int32Array(0);
  floats = new Float32Array(0);
  doubles = new Float64Array(0);
  private end = 0;

  constructor(readonly exports: Exports & { memory: WebAssembly.Memory }) {}

  freeAll(): void {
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
      const need = `The host has no room for ${formatBytes(bytes)} of working memory.`;
      throw new ManyviewError('out-of-memory', `${need} Draw fewer scenes at a time, with draw({ scenes }).`, {
        cause,
      });
    }
    this.ints = new Int32Array(memory.buffer);
    this.floats = new Float32Array(memory.buffer);
    this.doubles = new Float64Array(memory.buffer);
  }
}

/**
 * Returns a loader whose callers all share one kernel: a process has address space for only about a hundred memories.
 * That is safe since no job waits. A memory never shrinks, so the kernel goes with its last user.
 */
export function sharedKernel<Exports, Kernel extends object>(
  wasmBase64: string,
  Type: new (exports: Exports) => Kernel,
): () => Promise<Kernel> {
  let shared: WeakRef<Kernel> | undefined;
  let compiled: Promise<WebAssembly.Module> | undefined;
  return async () => {
    try {
      compiled ??= WebAssembly.compile(fromBase64(wasmBase64));
      const module = await compiled;
      const kernel = shared?.deref() ?? new Type(new WebAssembly.Instance(module).exports as Exports);
      shared = new WeakRef(kernel);
      return kernel;
    } catch (cause) {
      const remedy =
        "A page's Content Security Policy must allow 'wasm-unsafe-eval', and ulimit -v must leave it 20 GiB.";
      throw new ManyviewError('no-device', `WebAssembly did not start (${messageOf(cause)}). ${remedy}`, { cause });
    }
  };
}
