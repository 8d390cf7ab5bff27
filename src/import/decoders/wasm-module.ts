import { fromBase64 } from '../text.js';
import { loadDecoder } from './load-decoder.js';

/** How Emscripten's glue makes an instance of its module. */
type ModuleFactory<T> = (options: {
  instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): object;
  print(text: string): void;
  printErr(text: string): void;
}) => Promise<T>;

/** A module's memory never shrinks, so one that has grown past this is let go. */
const KEPT_HEAP_BYTES = 32 * 2 ** 20;

/** A decoder that is compiled once, and started afresh after a failure, since bad data may have corrupted its memory. */
export class WasmModule<T extends { HEAP8: Int8Array }> {
  private readonly factory: ModuleFactory<T>;
  private readonly base64: string;
  private compiled: Promise<WebAssembly.Module> | undefined;
  private instance: Promise<T> | undefined;
  private heapLimit = Number.POSITIVE_INFINITY;

  constructor(factory: ModuleFactory<T>, base64: string) {
    this.factory = factory;
    this.base64 = base64;
  }

  /**
   * `work` must be synchronous, and keep no view of the module's memory. That cannot grow past `heapLimit` bytes, so a
   * decoder that meets a wild count fails at once, before it loops by it.
   */
  async use<R>(work: (module: T) => R, heapLimit = Number.POSITIVE_INFINITY): Promise<R> {
    this.instance ??= loadDecoder(this.start());
    const instance = this.instance;
    const module = await instance.catch((error: unknown) => {
      // The next file tries again.
      this.instance = this.compiled = undefined;
      throw error;
    });
    // Other work has dropped this instance in the meantime.
    if (instance !== this.instance) return this.use(work, heapLimit);
    this.instance = undefined;
    this.heapLimit = heapLimit;
    const result = work(module);
    if (module.HEAP8.length <= KEPT_HEAP_BYTES) this.instance = instance;
    return result;
  }

  private async start(): Promise<T> {
    this.compiled ??= WebAssembly.compile(fromBase64(this.base64));
    const compiled = await this.compiled;
    return new Promise((resolve, reject) => {
      const instantiateWasm = (
        imports: WebAssembly.Imports,
        done: (instance: WebAssembly.Instance) => void,
      ): object => {
        WebAssembly.instantiate(compiled, imports)
          .then((instance) => done(this.withLimit(instance)))
          .catch(reject);
        return {};
      };
      // Failures come back as errors, and need not go to the console as well.
      this.factory({ instantiateWasm, print: () => {}, printErr: () => {} }).then(resolve, reject);
    });
  }

  /** Emscripten grows its memory from JavaScript, and takes an exception for a refusal. */
  private withLimit(instance: WebAssembly.Instance): WebAssembly.Instance {
    for (const memory of Object.values(instance.exports)) {
      if (!(memory instanceof WebAssembly.Memory)) continue;
      const grow = memory.grow.bind(memory);
      memory.grow = (pages): number => {
        if (memory.buffer.byteLength + pages * 2 ** 16 > this.heapLimit) throw new RangeError('Past the limit.');
        return grow(pages);
      };
    }
    return instance;
  }
}
