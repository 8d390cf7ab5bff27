import type { Warning } from '../../api/types.js';
import { mapParallel, once } from '../common/parallel.js';
import { normalizePath, quote } from '../common/paths.js';
import { type Folders, stemOf, withEnding } from './folders.js';
import type { Kind } from './kinds.js';
import { parseConfig, type Section } from './schema.js';
import { mergeAttributes, type Template } from './template.js';

/** What reading a dataset's configuration takes. Paths are relative to the dataset's folder. */
export interface DatasetFiles {
  folders: Folders;
  /** Rejects with `file-not-found` for a missing file. */
  readText(path: string): Promise<string>;
  warn(warning: Warning): void;
}

/** The templates of one section of a dataset. */
export class TemplateSet<Attributes extends object> {
  /** The templates in Habitat's order of search: files by path, then the dataset's own by name. */
  private readonly byHandle = new Map<string, Template<Attributes>>();
  private readonly matches = new Map<string, Template<Attributes> | undefined>();
  private readonly configs = new Map<string, Promise<Attributes>>();

  static async index<Attributes extends object>(
    kind: Kind<Attributes>,
    section: Section<Attributes> = {},
    files: DatasetFiles,
  ): Promise<TemplateSet<Attributes>> {
    const set = new TemplateSet(kind, section.default_attributes, files);
    const searches = Object.entries(section.paths ?? {}).flatMap(([extension, paths]) =>
      paths.map((path) => ({ path, ending: extension.includes('.json') ? kind.ending : extension })),
    );
    const found = await mapParallel(searches, ({ path, ending }) => files.folders.search(path, ending));
    for (const path of found.flat().sort()) set.register(await set.templateAt(path));
    set.applyChanges(section.configs ?? []);
    return set;
  }

  private constructor(
    readonly kind: Kind<Attributes>,
    readonly defaults: Attributes | undefined,
    private readonly files: DatasetFiles,
  ) {}

  get all(): Template<Attributes>[] {
    return [...this.byHandle.values()];
  }

  /** The template whose handle is `name`, or else the first whose handle contains it in any letter case, as in Habitat. */
  find(name: string): Template<Attributes> | undefined {
    if (!this.matches.has(name)) this.matches.set(name, this.byHandle.get(name) ?? this.search(name));
    return this.matches.get(name);
  }

  /** The template of a model or a configuration file, whether or not the dataset searches for it. */
  async templateAt(path: string): Promise<Template<Attributes>> {
    if (path.endsWith('.json')) return { handle: path, path, configPath: path, changes: [] };
    const beside = withEnding(path, this.kind.ending);
    const configPath = (await this.files.folders.has(beside)) ? beside : undefined;
    return { handle: configPath ?? path, path, configPath, changes: [] };
  }

  async attributesOf(template: Template<Attributes>): Promise<Attributes> {
    const { configPath } = template;
    const read = async (path: string): Promise<Attributes> =>
      parseConfig(this.kind.schema, await this.files.readText(path), path);
    const config = configPath === undefined ? undefined : await once(this.configs, configPath, () => read(configPath));
    return mergeAttributes(this.kind, template, this.defaults, config);
  }

  private register(template: Template<Attributes>): void {
    this.byHandle.set(template.handle, template);
  }

  private search(name: string): Template<Attributes> | undefined {
    const wanted = normalizePath(name).toLowerCase();
    const contains = (handle: string): boolean => `/${handle.toLowerCase()}`.includes(wanted);
    // Habitat's handles begin with the dataset's folder, and so may a name, as those in episodes do.
    const tails = [...wanted.matchAll(/\//g)].map(({ index }) => wanted.slice(index + 1));
    const ends = (handle: string): boolean =>
      tails.some((tail) =>
        tail.includes('/') ? handle.toLowerCase().startsWith(tail) : handle.toLowerCase() === tail,
      );
    const all = this.all;
    const matching = all.filter(({ handle }) => contains(handle));
    const found = matching[0] ?? all.find(({ handle, path = handle }) => path.endsWith(name) || ends(path));
    const meant = matching.find(({ handle }) => stemOf(handle) === name);
    if (meant && stemOf(found.handle) !== name) {
      const message = `As in Habitat, the ${this.kind.noun} ${quote(name)} is ${quote(found.handle)}, the first whose handle contains that name. Write ${quote(meant.handle)} if you mean that.`;
      this.files.warn({ code: 'ambiguous-handle', message });
    }
    return found;
  }

  private applyChanges(configs: NonNullable<Section<Attributes>['configs']>): void {
    for (const { original_file: originalName, template_handle: newHandle, attributes } of configs) {
      const original = originalName === undefined ? undefined : this.search(originalName);
      const handle = newHandle ?? original?.handle;
      if (handle === undefined || (originalName !== undefined && !original)) {
        const fault = originalName === undefined ? 'has no name' : `changes ${quote(originalName)}, which is not found`;
        const message = `One of the dataset's ${this.kind.noun} configs ${fault}. It is skipped, as in Habitat.`;
        this.files.warn({ code: 'skipped-config', message });
        continue;
      }
      this.register({
        ...original,
        handle,
        changes: [...(original?.changes ?? []), ...(attributes ? [attributes] : [])],
      });
    }
    const named = this.all.filter(({ handle, path, configPath }) => handle !== (configPath ?? path));
    for (const template of named.sort((a, b) => (a.handle < b.handle ? -1 : 1))) {
      this.byHandle.delete(template.handle);
      this.register(template);
    }
  }
}
