import { ManyviewError, messageOf } from '../api/errors.js';
import type { Renderer, Source } from '../api/types.js';
import { locate, normalizePath, printable, quote } from './filepath.js';
import type { Keyframe } from './keyframe.js';
import { Library, type Opener } from './library.js';
import { isPrimitive, primitiveFile } from './primitives/index.js';
import { pathsDrawn } from './world.js';

export interface AssetOptions {
  /** Stands for the folder where Habitat ran. Default: the working folder, or the page's. */
  assetRoot?: string | URL;
  /**
   * Supplies files in place of `assetRoot`, and throws or returns `undefined` for one that is missing. Where it gives
   * bytes, it is asked for their side files too. A renderer's players share what it gave for a path.
   */
  resolve?: (filepath: string) => Source | undefined | Promise<Source | undefined>;
  /** Default: `'error'`. A placeholder is a cube of 0.5 m. */
  missingAssets?: 'error' | 'skip' | 'placeholder';
}

/** The template of a missing file's stand-in, which spans -1 to 1. */
export const PLACEHOLDER = 'manyview:placeholder';

/** Enough to overlap reading with decoding, and few enough to bound open files and memory. */
const PARALLEL_READS = 8;

/** The files that some keyframes draw, each with the places where a player would seek it. */
export function replayAssets(
  keyframes: readonly Keyframe[],
  assetRoot?: string | URL,
): { filepath: string; locations: (string | URL)[] }[] {
  return [...pathsDrawn(keyframes)]
    .filter((filepath) => !isPrimitive(filepath))
    .map((filepath) => ({ filepath, locations: locate(filepath, assetRoot) }));
}

/** Finds one player's templates, by the paths in its recording. */
export class Assets {
  private readonly renderer: Renderer;
  private readonly library: Library;
  private readonly options: AssetOptions;
  /** `undefined` for a file that is skipped. */
  private readonly templates = new Map<string, string | undefined>();
  private stopped = false;

  constructor(renderer: Renderer, options: AssetOptions) {
    this.renderer = renderer;
    this.library = Library.of(renderer);
    this.options = options;
  }

  template(path: string): string | undefined {
    return this.templates.get(path);
  }

  /** Starts no more reads. */
  stop(): void {
    this.stopped = true;
  }

  /** Loads `paths`, then calls `use`. Should some be missing, the error covers `laterPaths` too. */
  provide(paths: Set<string>, laterPaths: () => Set<string>, use: () => void): Promise<void> {
    return this.library.hold(async () => {
      const missing = await this.load(paths);
      const { missingAssets = 'error' } = this.options;
      if (missing.size > 0 && missingAssets === 'error') {
        const later = [...laterPaths()].filter((path) => !paths.has(path));
        // A later file that is damaged will have an error of its own, once these are found.
        throw missingError([...missing, ...(await this.load(later).catch(() => []))]);
      }
      if (missing.size > 0 && missingAssets === 'placeholder') await this.generate(PLACEHOLDER, 'cubeSolid');
      for (const [path, reason] of missing) {
        this.templates.set(path, missingAssets === 'skip' ? undefined : PLACEHOLDER);
        const outcome = missingAssets === 'skip' ? 'It is left out.' : 'A cube stands in for it.';
        this.renderer.warn({ code: 'missing-asset', message: `${quote(path)} is missing: ${reason}. ${outcome}` });
      }
      use();
    });
  }

  /** Returns the paths that are missing, in the order given, each with where it was sought. */
  private async load(paths: Iterable<string>): Promise<Map<string, string>> {
    const wanted = [...paths].filter((path) => !this.isSettled(path));
    const reasons: (string | undefined)[] = [];
    const queue = wanted.entries();
    const work = async (): Promise<void> => {
      for (const [index, path] of queue) if (!this.stopped) reasons[index] = await this.find(path);
    };
    await Promise.all(Array.from({ length: Math.min(PARALLEL_READS, wanted.length) }, work));
    if (this.stopped) return new Map();
    return new Map(wanted.flatMap((path, index) => (reasons[index] ? [[path, reasons[index]]] : [])));
  }

  private isSettled(path: string): boolean {
    const template = this.templates.get(path);
    return template === undefined ? this.templates.has(path) : this.renderer.hasMeshHierarchy(template);
  }

  /** Settles the template of `path`, or returns where it was sought in vain. */
  private async find(path: string): Promise<string | undefined> {
    const faults: string[] = [];
    for (const [name, add] of this.candidates(path)) {
      try {
        await add();
        this.templates.set(path, name);
        return undefined;
      } catch (error) {
        if (!(error instanceof ManyviewError && error.code === 'file-not-found')) throw error;
        // The list names the file and the remedy itself.
        faults.push(printable(error.message.replace(`${name}: `, '').replace(/\.( Check the path or URL\.)?$/, '')));
      }
    }
    return faults.join('; ');
  }

  /** Template names to try in turn. Those under a root are named by location, so two roots never mix. */
  private candidates(path: string): [name: string, add: () => Promise<void>][] {
    const { assetRoot, resolve } = this.options;
    const normalized = normalizePath(path);
    const composite = [path, normalized].find((name) => this.renderer.hasMeshHierarchy(name));
    if (composite !== undefined) return [[composite, async () => {}]];
    if (isPrimitive(path)) return [[path, () => this.generate(path, path)]];
    if (resolve) return [[normalized, () => this.library.ensure(normalized, () => openThrough(resolve, path))]];
    return locate(path, assetRoot).map((source) => [
      String(source),
      () => this.library.ensure(String(source), async () => ({ source })),
    ]);
  }

  private generate(name: string, primitive: string): Promise<void> {
    return this.library.ensure(name, async () => ({ source: primitiveFile(primitive) }));
  }
}

async function openThrough(resolve: NonNullable<AssetOptions['resolve']>, path: string): ReturnType<Opener> {
  const ask = async (filepath: string): Promise<Source> => {
    try {
      const source = await resolve(filepath);
      if (source) return source;
    } catch (cause) {
      throw new ManyviewError('file-not-found', `resolve(${quote(filepath)}) failed: ${messageOf(cause)}`, { cause });
    }
    throw new ManyviewError('file-not-found', `resolve(${quote(filepath)}) gave nothing`);
  };
  const source = await ask(path);
  if (typeof source === 'string' || source instanceof URL) return { source };
  return { source, resolve: (uri) => ask(normalizePath(`${path}/../${uri}`)) };
}

function missingError(missing: [path: string, reason: string][]): ManyviewError {
  const lines = [
    `${missing.length} of the recording's files ${missing.length === 1 ? 'is' : 'are'} missing:`,
    ...missing.map(([path, reason]) => `  ${quote(path)}: ${reason}`),
    "Set assetRoot to the folder where Habitat ran, or missingAssets to 'skip' or 'placeholder'.",
  ];
  return new ManyviewError('missing-assets', lines.join('\n'));
}
