import { ManyviewError, messageOf } from '../../api/errors.js';
import type { FileOptions, Renderer, Source } from '../../api/types.js';
import { isPrimitive, primitiveMesh } from '../primitives.js';
import { isNotFound, PLACEHOLDER } from './missing-assets.js';
import { folderOf, joinPath, locate, normalizePath, printable, quote } from './paths.js';
import { TemplateCache } from './template-cache.js';

/** Gives the file at a path, and throws or returns `undefined` for one that is missing. */
export type Resolve = (path: string) => Source | undefined | Promise<Source | undefined>;

export interface AssetFolderOptions extends Pick<FileOptions, 'missingImages'> {
  root?: string | URL;
  /** Supplies files in place of `root`. */
  resolve?: Resolve;
  /** Put before the paths of what `resolve` gives, to make template names. */
  prefix?: string;
}

/** A file, and the means to find its side files where it has no location. */
export interface OpenedFile {
  source: Source;
  resolve?: (uri: string) => Promise<Source>;
}

/** The files that a recording or a dataset names by path. All methods reject with `file-not-found` for a missing one. */
export class AssetFolder {
  private readonly cache: TemplateCache;

  constructor(
    private readonly renderer: Renderer,
    private readonly options: AssetFolderOptions,
  ) {
    this.cache = TemplateCache.of(renderer);
  }

  /**
   * The template of a primitive or a file, which is read unless the renderer has it.
   * @param semanticColors For a colour-coded semantic mesh, which is another template than the same file in colour.
   */
  async addModel(path: string, semanticColors?: () => Promise<FileOptions['semanticColors']>): Promise<string> {
    if (isPrimitive(path)) return this.addPrimitive(path, path);
    const { missingImages } = this.options;
    return this.seek(path, async (location, open) => {
      const name = semanticColors ? `labels:${location}` : location;
      await this.cache.ensure(name, async () => ({
        ...(await open()),
        // Without its images, a colour-coded mesh would give wrong ids.
        ...(semanticColors ? { semanticColors: await semanticColors() } : { missingImages }),
      }));
      return name;
    });
  }

  addPlaceholder(): Promise<string> {
    return this.addPrimitive(PLACEHOLDER, 'cubeSolid');
  }

  readText(path: string): Promise<string> {
    return this.seek(path, async (_, open) => (await this.renderer.readFile((await open()).source)).text());
  }

  /** Tries `use` on each place where the file may be. Those under a root are named by location, so two roots never mix. */
  async seek<Result>(
    path: string,
    use: (location: string, open: () => Promise<OpenedFile>) => Promise<Result>,
  ): Promise<Result> {
    const { root, resolve, prefix = '' } = this.options;
    const places: [string, () => Promise<OpenedFile>][] = resolve
      ? [[prefix + normalizePath(path), () => openThrough(resolve, path)]]
      : locate(path, root).map((source) => [String(source), async () => ({ source })]);
    const faults: string[] = [];
    for (const [location, open] of places) {
      try {
        return await use(location, open);
      } catch (error) {
        if (!isNotFound(error)) throw error;
        // The list of missing files names the file and the remedy itself.
        const fault = error.message.replace(/^labels:/, '').replace(`${location}: `, '');
        faults.push(printable(fault.replace(/\s*\n\s*/g, ' ').replace(/\.( Check the path or URL\.)?$/, '')));
      }
    }
    throw new ManyviewError('file-not-found', faults.join('; '));
  }

  private async addPrimitive(name: string, primitive: string): Promise<string> {
    await this.cache.ensure(name, async () => ({ mesh: primitiveMesh(primitive) }));
    return name;
  }
}

async function openThrough(resolve: Resolve, path: string): Promise<OpenedFile> {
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
  return { source, resolve: (uri) => ask(joinPath(folderOf(path), uri)) };
}
