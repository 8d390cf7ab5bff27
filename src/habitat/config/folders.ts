import { ManyviewError } from '../../api/errors.js';
import { mapParallel, once } from '../common/parallel.js';
import { fileNameOf, folderOf, joinPath, normalizePath, quote } from '../common/paths.js';

/** The names in a folder, or `undefined` where the path is no folder. The dataset's own folder is ''. */
export type ListFolder = (path: string) => Promise<readonly string[] | undefined>;

const WILDCARD = /[*?]|\[.+\]/;

/** Makes folders of a list of files. */
export function listingOf(files: readonly string[]): ListFolder {
  const folders = new Map<string, Set<string>>([['', new Set()]]);
  for (const file of files) {
    for (let path = normalizePath(file); !/^(\/|\.\.)?$/.test(fileNameOf(path)); path = folderOf(path)) {
      const names = folders.get(folderOf(path)) ?? new Set();
      folders.set(folderOf(path), names.add(fileNameOf(path)));
    }
  }
  return async (path) => (folders.has(path) ? [...(folders.get(path) ?? [])] : undefined);
}

/** A file's name without up to two extensions, which Habitat calls a simplified handle. */
export function stemOf(path: string): string {
  return fileNameOf(path).replace(/(?<=.)(\.[^.]*){1,2}$/, '');
}

/** The file beside `path` that has its stem and this ending. */
export function withEnding(path: string, ending: string): string {
  return joinPath(folderOf(path), stemOf(path) + ending);
}

/** Follows a dataset's search paths, and lists each folder once. */
export class Folders {
  private readonly listings = new Map<string, Promise<ReadonlySet<string> | undefined>>();

  /** @param listFolder Absent where folders cannot be listed. */
  constructor(private readonly listFolder?: ListFolder) {}

  /** `false` too where there is no telling. */
  async has(path: string): Promise<boolean> {
    return (await this.list(folderOf(path)))?.has(fileNameOf(path)) ?? false;
  }

  /** The files with this ending that a search path names: itself, those in it, or those that its wildcards match. */
  async search(searchPath: string, ending: string): Promise<string[]> {
    const pattern = normalizePath(searchPath);
    if (!this.listFolder) {
      if (pattern.endsWith(ending) && !WILDCARD.test(pattern)) return [pattern];
      const remedy = 'Pass files, a list of the paths in the dataset.';
      const message = `The dataset searches ${quote(searchPath)}, and folders cannot be listed here. ${remedy}`;
      throw new ManyviewError('invalid-argument', message);
    }
    const found = await mapParallel(await this.expand(pattern), async (path) => {
      const names = path.endsWith(ending) ? undefined : await this.list(path);
      if (names) return [...names].filter((name) => isShown(name, ending)).map((name) => joinPath(path, name));
      if (searchPath.endsWith('/')) return [];
      // A model stands for the configuration beside it.
      const file = path.endsWith(ending) ? path : withEnding(path, ending);
      return (await this.has(file)) ? [file] : [];
    });
    return [...new Set(found.flat())];
  }

  private async expand(pattern: string): Promise<string[]> {
    if (!WILDCARD.test(pattern)) return [pattern];
    const last = fileNameOf(pattern);
    const found = await mapParallel(await this.expand(folderOf(pattern)), async (folder) => {
      const names = WILDCARD.test(last) ? [...((await this.list(folder)) ?? [])].filter(matcherOf(last)) : [last];
      return names.map((name) => joinPath(folder, name));
    });
    return found.flat();
  }

  private list(path: string): Promise<ReadonlySet<string> | undefined> {
    return once(this.listings, path, async () => {
      const names = await this.listFolder?.(path);
      return names && new Set(names.map((name) => name.replace(/\/$/, '')).sort());
    });
  }
}

/** Archives from macOS leave a hidden `._` twin beside every file. */
function isShown(name: string, ending: string = ''): boolean {
  return name.endsWith(ending) && !name.startsWith('.');
}

/** Matches one file or folder name against a shell's glob, with `*`, `?` and `[a-z]`. */
function matcherOf(glob: string): (name: string) => boolean {
  const source = glob.replace(/\*+|\?|\[(!?)((?:\w-\w|\w)+)\]|[^\w]/g, (token, not?: string, set?: string) => {
    if (set !== undefined)
      return `[${not ? '^' : ''}${set.replace(/(\w)-(\w)/g, (range, a, b) => (a <= b ? range : ''))}]`;
    return token[0] === '*' ? '.*' : token === '?' ? '.' : `\\${token}`;
  });
  const pattern = new RegExp(`^${source}$`, 's');
  return (name) => name === glob || (isShown(name) && pattern.test(name));
}
