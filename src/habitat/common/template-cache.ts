import { ManyviewError } from '../../api/errors.js';
import type { AddedFile, FileOptions, MeshData, Renderer, Source } from '../../api/types.js';

/** Unused files stay until all files total this many bytes as read, since the next scene often needs them again. */
const KEPT_BYTES = 256 * 2 ** 20;

export type Opener = () => Promise<({ source: Source } & FileOptions) | { mesh: MeshData }>;

const caches = new WeakMap<Renderer, TemplateCache>();

/** The files that a renderer's players and datasets have added, each read once for all of them. */
export class TemplateCache {
  private readonly renderer: Renderer;
  private readonly reading = new Map<string, Promise<void>>();
  /** Oldest first, with their sizes. */
  private readonly files = new Map<AddedFile, number>();
  /** Template names to keep though unused, by whatever wants them. */
  private readonly reserved = new Map<object, string[]>();
  private holds = 0;
  private grown = false;

  static of(renderer: Renderer): TemplateCache {
    const cache = caches.get(renderer) ?? new TemplateCache(renderer);
    caches.set(renderer, cache);
    return cache;
  }

  private constructor(renderer: Renderer) {
    this.renderer = renderer;
  }

  /** Makes sure of the template `name`. A failure is not remembered: the file may be there next time. */
  async ensure(name: string, open: Opener): Promise<void> {
    if (this.renderer.hasMeshHierarchy(name)) return;
    const reading = this.reading.get(name) ?? this.add(name, open).finally(() => this.reading.delete(name));
    this.reading.set(name, reading);
    await reading;
  }

  /** Removes no file while `work` runs, since those that it adds have no instances yet. */
  async hold<Result>(work: () => Promise<Result>): Promise<Result> {
    this.holds++;
    const result = await work().finally(() => this.holds--);
    if (this.holds === 0 && this.grown) this.trim();
    return result;
  }

  /** Keeps these templates until `release` is called with the same key. */
  reserve(key: object, names: string[]): void {
    this.reserved.set(key, names);
  }

  release(key: object): void {
    this.reserved.delete(key);
  }

  private async add(name: string, open: Opener): Promise<void> {
    const opened = await open();
    let size = 0;
    const onProgress = ({ loaded }: { loaded: number }): void => {
      size = loaded;
    };
    if ('mesh' in opened) this.files.set(await this.renderer.addMesh(name, opened.mesh), size);
    else {
      const { source, ...options } = opened;
      const file = await this.renderer.addFile(source, { ...options, whole: true, name, onProgress });
      this.files.set(file, size);
    }
    this.grown = true;
  }

  private trim(): void {
    this.grown = false;
    let total = [...this.files.values()].reduce((sum, size) => sum + size, 0);
    const reserved = new Set([...this.reserved.values()].flat());
    for (const [file, size] of this.files) {
      if (total <= KEPT_BYTES) return;
      if (reserved.has(file.names[0])) continue;
      try {
        this.renderer.removeFile(file);
      } catch (error) {
        if (!(error instanceof ManyviewError)) throw error;
        // Any other refusal means that the file is gone already.
        if (error.code === 'file-in-use') continue;
      }
      this.files.delete(file);
      total -= size;
    }
  }
}
