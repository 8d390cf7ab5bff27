import { ManyviewError } from '../api/errors.js';
import type { AddedFile, FileOptions, Renderer, Source } from '../api/types.js';

/** In bytes as read. Up to this much, unused files stay for the next recording, which often has the same scene. */
const KEPT_BYTES = 256 * 2 ** 20;

export type Opener = () => Promise<{ source: Source; resolve?: FileOptions['resolve'] }>;

const libraries = new WeakMap<Renderer, Library>();

/** The files that a renderer's players have added, each read once for all of them. */
export class Library {
  private readonly renderer: Renderer;
  private readonly reading = new Map<string, Promise<void>>();
  /** Oldest first, with their sizes. */
  private readonly files = new Map<AddedFile, number>();
  private holds = 0;
  private grown = false;

  static of(renderer: Renderer): Library {
    const library = libraries.get(renderer) ?? new Library(renderer);
    libraries.set(renderer, library);
    return library;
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
  async hold(work: () => Promise<void>): Promise<void> {
    this.holds++;
    try {
      await work();
    } finally {
      this.holds--;
    }
    if (this.holds === 0 && this.grown) this.trim();
  }

  private async add(name: string, open: Opener): Promise<void> {
    const { source, resolve } = await open();
    let size = 0;
    const onProgress = ({ loaded }: { loaded: number }): void => {
      size = loaded;
    };
    const file = await this.renderer.addFile(source, { whole: true, name, resolve, onProgress });
    this.files.set(file, size);
    this.grown = true;
  }

  private trim(): void {
    this.grown = false;
    let total = [...this.files.values()].reduce((sum, size) => sum + size, 0);
    for (const [file, size] of this.files) {
      if (total <= KEPT_BYTES) return;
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
