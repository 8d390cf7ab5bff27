import type { ManyviewError } from '../../api/errors.js';
import { quote } from '../../api/errors.js';
import type { FileOptions, Source } from '../../api/types.js';
import type { Job } from '../job.js';
import { type Loaded, percentDecoded, type Reader, showUrl } from './reader.js';
import { isSource } from './source.js';
import { describeStandIn } from './stand-in.js';

type Resolve = NonNullable<FileOptions['resolve']>;

const WINDOWS_DRIVE = /^[a-z]:\//i;

/** Finds the file that a URI names, through `resolve` or beside the model, and decides how far a URI reaches. */
export class SideFileFinder {
  constructor(
    private readonly job: Job,
    private readonly reader: Reader,
    private readonly base: URL | undefined,
  ) {}

  /** Asks for the URI as written and, if there is no such file, for the file name that it spells. */
  async ask(resolve: Resolve, uri: string, place: string): Promise<Loaded> {
    let failure: ManyviewError | undefined;
    for (const spelling of new Set([uri, slashed(percentDecoded(uri))])) {
      this.job.signal.throwIfAborted();
      try {
        const source: Source | undefined = await resolve(spelling);
        if (isSource(source)) return await this.reader.read(source, place);
        const code = source === undefined || source === null ? 'file-not-found' : 'invalid-argument';
        throw this.job.error(code, `resolve gave ${quote(source)} for ${place}. Return a path, URL, Blob or bytes.`);
      } catch (error) {
        const code = (error as { code?: unknown } | undefined)?.code === 'ENOENT' ? 'file-not-found' : 'read-failed';
        const explained = this.job.explain(error, code, `resolve failed for ${place}`);
        if (explained.code !== 'file-not-found') throw explained;
        failure ??= explained;
      }
    }
    throw failure;
  }

  async seek(uri: string, place: string): Promise<Loaded> {
    const candidates = this.candidates(uri, place);
    let standIn: Loaded | undefined;
    for (const url of candidates) {
      const loaded = await this.reader.tryRead(url, place);
      // Many servers answer any unknown path with their front page, so another spelling may still be the right one.
      if (loaded && describeStandIn(loaded.bytes)) standIn ??= loaded;
      else if (loaded) return loaded;
    }
    if (standIn) return standIn;
    for (const url of candidates.filter(({ protocol }) => protocol === 'file:')) {
      const similar = await this.job.context.platform.findSimilarFile?.(url);
      if (!similar) continue;
      this.job.warn('side-file-case', `using ${showUrl(similar)} for ${place}, which differs in letter case or form.`);
      return this.reader.read(similar, place);
    }
    throw this.job.error(
      'file-not-found',
      `${place} was not found at ${candidates.map(showUrl).join(' or ')}. ` +
        'Put it there, minding letter case, or pass resolve.',
    );
  }

  /** Where a URI may point, best first: exporters escape file names properly, or not at all. */
  private candidates(uri: string, place: string): URL[] {
    const base = this.base;
    const path = slashed(uri).replace(/^file:\/\/(localhost)?(?=\/)/i, '');
    const absolute = !WINDOWS_DRIVE.test(path) && /^([a-z][\w+.-]*:\/|\/\/|https?:)/i.test(path);
    const refusal = (): ManyviewError =>
      this.job.error('uri-refused', `${place} points away from the model's own host. Pass resolve to allow it.`);
    if (!base) {
      if (absolute) throw refusal();
      throw this.job.error('file-not-found', `${place} cannot be sought beside a model given as bytes. Pass resolve.`);
    }

    const hrefs = absolute ? [path] : [percentDecoded(path), path].map(escapePath);
    // On a server, "?" may well begin a query.
    if (!absolute && base.protocol !== 'file:' && path.includes('?')) hrefs.unshift(path);
    // An absolute path is one on the author's machine, from which the file has usually travelled with the model.
    if (!absolute && /^([a-z]:)?\//i.test(path)) hrefs.push(escapePath(percentDecoded(path.replace(/^.*\//s, ''))));

    const urls = new Map<string, URL>();
    for (const href of hrefs) {
      const url = URL.canParse(href, base) ? new URL(href, base) : undefined;
      // Windows takes a path that begins with two slashes for a network share.
      const share = url?.protocol === 'file:' && url.pathname.startsWith('//');
      if (url?.protocol !== base.protocol || url.host !== base.host || share) throw refusal();
      urls.set(url.href, url);
    }
    return [...urls.values()];
  }
}

const slashed = (path: string): string => path.replaceAll('\\', '/');

/** Escapes what a URL would take for something else than a file name. `URL` escapes the rest. */
function escapePath(path: string): string {
  const plain = slashed(path);
  const escaped = plain.replace(/[%#?\s]/g, encodeURIComponent);
  return WINDOWS_DRIVE.test(plain) ? `/${escaped}` : escaped.replace(/^(?!\/)/, './');
}
