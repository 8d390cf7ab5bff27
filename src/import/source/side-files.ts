import { type ErrorCode, ManyviewError, quote } from '../../api/errors.js';
import type { FileOptions } from '../../api/types.js';
import type { Job } from '../job.js';
import type { Bytes } from '../platform.js';
import { decodeDataUri, type Loaded, type Reader } from './reader.js';
import { refuseStandIn } from './stand-in.js';

type Options = Pick<FileOptions, 'resolve' | 'missingImages'>;

/** A server's error page, an empty file or a Git LFS pointer in a file's place is `invalid-file`. */
const MISSING: ErrorCode[] = ['file-not-found', 'invalid-file'];

/** Reads the buffers, material libraries and images that a model names by URI, each once. */
export class SideFiles {
  /** Whether a missing image is only a warning where the caller has not said. */
  toleratesByDefault = false;
  private readonly missingImages: Options['missingImages'];
  private readonly job: Job;
  private readonly reader: Reader;
  private readonly base: URL | undefined;
  private readonly resolve: Options['resolve'];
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
    const file = this.files.get(uri) ?? this.find(uri, place);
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
    const excused: ErrorCode[] = this.toleratesMissingImages ? [...MISSING, 'read-failed'] : [];
    if (this.missingImages === 'warn') excused.push('uri-refused');
    return this.job.excuse(this.readFirst(uris, owner), excused, 'missing-image');
  }

  private async find(uri: string, place: string): Promise<Loaded> {
    const { SideFileFinder } = await import('./side-file-finder.js');
    const finder = new SideFileFinder(this.job, this.reader, this.base);
    return this.resolve ? finder.ask(this.resolve, uri, place) : finder.seek(uri, place);
  }
}
