import { type ErrorCode, ManyviewError } from '../../api/errors.js';
import type { FileOptions, Source } from '../../api/types.js';
import { describeStandIn, refuseStandIn } from '../detect-format.js';
import { type Job, quote } from '../job.js';
import type { Bytes } from '../platform.js';
import { decodeDataUri, type Loaded, percentDecoded, type Reader, showUrl } from './reader.js';
import { isSource } from './source.js';

type Resolve = NonNullable<FileOptions['resolve']>;

type Options = Pick<FileOptions, 'resolve' | 'missingImages'>;

/** A server's error page, an empty file or a Git LFS pointer in a file's place is `invalid-file`. */
const MISSING: ErrorCode[] = ['file-not-found', 'invalid-file'];
const WINDOWS_DRIVE = /^[a-z]:\//i;

/** Finds the buffers, material libraries and images that a model names by URI, and decides how far those URIs reach. */
export class SideFiles {
  /** Whether a missing image is only a warning where the caller has not said. */
  toleratesByDefault = false;
  private readonly missingImages: Options['missingImages'];
  private readonly job: Job;
  private readonly reader: Reader;
  private readonly base: URL | undefined;
  private readonly resolve: Resolve | undefined;
  private readonly files = new Map<string, Promise<Loaded>>();

  constructor(job: Job, reader: Reader, base: URL | undefined, { resolve, missingImages }: Options) {
    this.missingImages = missingImages;
    this.job = job;
    this.reader = reader;
    this.base = base?.protocol === 'blob:' ? undefined : base;
    this.resolve = resolve;
  }

  get toleratesMissingImages(): boolean {
    return this.missingImages === undefined ? this.toleratesByDefault : this.missingImages === 'warn';
  }

  async read(uri: string, owner: string): Promise<Bytes> {
    return (await this.open(uri, owner)).bytes;
  }

  /** Like `read`, and tells where the file was found. */
  async open(uri: string, owner: string): Promise<Loaded> {
    if (/^data:/i.test(uri)) return { bytes: decodeDataUri(uri, owner, this.job) };
    const place = `${quote(uri)} (${owner})`;
    const file = this.files.get(uri) ?? (this.resolve ? this.ask(this.resolve, uri, place) : this.seek(uri, place));
    this.files.set(uri, file);
    refuseStandIn((await file).bytes, place, this.job);
    return file;
  }

  /** Reads the first of `uris` that is there. If none is, it fails as the first did. */
  async readFirst(uris: string[], owner: string): Promise<Bytes> {
    let failure: unknown;
    for (const uri of new Set(uris)) {
      try {
        return await this.read(uri, owner);
      } catch (error) {
        if (!(error instanceof ManyviewError && MISSING.includes(error.code))) throw error;
        failure ??= error;
      }
    }
    throw failure;
  }

  /** Gives `undefined`, with a warning, for an image that cannot be had, if `missingImages` allows. */
  async readImage(uris: string[], owner: string): Promise<Bytes | undefined> {
    const excused = this.toleratesMissingImages ? [...MISSING] : [];
    if (this.missingImages === 'warn') excused.push('uri-refused');
    return this.job.excuse(this.readFirst(uris, owner), excused, 'missing-image');
  }

  /** Asks for the URI as written and, if there is no such file, for the file name that it spells. */
  private async ask(resolve: Resolve, uri: string, place: string): Promise<Loaded> {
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

  private async seek(uri: string, place: string): Promise<Loaded> {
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
