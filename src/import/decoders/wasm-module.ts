import { fromBase64 } from '../text.js';

/** How Emscripten's glue makes an instance of its module. */
export type ModuleFactory<T> = (options: {
  instantiateWasm(imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): object;
  print(text: string): void;
  printErr(text: string): void;
}) => Promise<T>;

/** A module's memory never shrinks, so one that has grown past this is let go. */
const KEPT_HEAP_BYTES = 64 * 2 ** 20;

/** A decoder that is compiled once, and started afresh after a failure, since bad data may have corrupted its memory. */
export class WasmModule<T extends { HEAP8: Int8Array }> {
  readonly #factory: ModuleFactory<T>;
  readonly #base64: string;
  #compiled: Promise<WebAssembly.Module> | undefined;
  #instance: Promise<T> | undefined;

  constructor(factory: ModuleFactory<T>, base64: string) {
    this.#factory = factory;
    this.#base64 = base64;
  }

  /** `work` must be synchronous, and keep no view of the module's memory. */
  async use<R>(work: (module: T) => R): Promise<R> {
    this.#instance ??= this.#start();
    const instance = this.#instance;
    const module = await instance;
    // Other work has dropped this instance in the meantime.
    if (instance !== this.#instance) return this.use(work);
    this.#instance = undefined;
    const result = work(module);
    if (module.HEAP8.length <= KEPT_HEAP_BYTES) this.#instance = instance;
    return result;
  }

  async #start(): Promise<T> {
    this.#compiled ??= WebAssembly.compile(fromBase64(this.#base64));
    const compiled = await this.#compiled;
    return new Promise((resolve, reject) => {
      const instantiateWasm = (
        imports: WebAssembly.Imports,
        done: (instance: WebAssembly.Instance) => void,
      ): object => {
        WebAssembly.instantiate(compiled, imports).then(done).catch(reject);
        return {};
      };
      // Failures come back as errors, and need not go to the console as well.
      this.#factory({ instantiateWasm, print: () => {}, printErr: () => {} }).then(resolve, reject);
    });
  }
}
