import { checkObject, checkString, invalidArgument } from '../api/checks.js';
import type { FileContent, ReadOptions, SideFileOptions, Source } from '../api/types.js';
import type { ImportContext } from './context.js';
import { Job } from './job.js';
import type { Bytes } from './platform.js';
import { percentDecoded, Reader } from './source/reader.js';
import { SideFiles } from './source/side-files.js';
import { checkSource, labelOf } from './source/source.js';
import { refuseStandIn } from './source/stand-in.js';
import { decodeText, toUtf8 } from './text.js';

/** Reads a file of any format, for code that parses it itself. */
export async function readFile(source: Source, options: ReadOptions, context: ImportContext): Promise<FileContent> {
  checkSource(source);
  const { resolve, signal } = checkObject('options', options);
  if (resolve !== undefined && typeof resolve !== 'function') throw invalidArgument('resolve', resolve, 'a function');
  if (signal !== undefined && !signal?.throwIfAborted) throw invalidArgument('signal', signal, 'an AbortSignal');
  const job = new Job(labelOf(source, 'file given as bytes'), context);
  return job.run(signal, async () => {
    const { bytes, url } = await new Reader(job).read(source, 'the file');
    refuseStandIn(bytes, 'the file', job);
    return new ReadFile(job.label, bytes, url, { resolve, signal }, context);
  });
}

class ReadFile implements FileContent {
  constructor(
    readonly name: string,
    readonly bytes: Bytes,
    readonly url: URL | undefined,
    private readonly options: ReadOptions,
    private readonly context: ImportContext,
    /** The URI that `resolve` was asked for this file, so that the files that it names are asked for beside it. */
    private readonly uri = '',
  ) {}

  text(): string {
    return decodeText(toUtf8(this.bytes));
  }

  async readSideFile(uri: string, { owner = 'a side file', folder }: SideFileOptions = {}): Promise<FileContent> {
    const job = new Job(this.name, this.context);
    const options = folder === undefined ? this.options : { signal: this.options.signal };
    const asked = options.resolve ? joinUri(this.uri, checkString('uri', uri)) : checkString('uri', uri);
    return job.run(options.signal, async () => {
      const reader = new Reader(job);
      const base = folder === undefined ? this.url : asFolder(reader.locate(folder || '.'));
      const { bytes, url } = await new SideFiles(job, reader, base, options).open(asked, owner);
      const name = url?.protocol === 'file:' ? percentDecoded(url.pathname) : (url?.href ?? labelOf(asked, owner));
      return new ReadFile(name, bytes, url, options, this.context, asked);
    });
  }

  async listFolder(uri: string): Promise<string[] | undefined> {
    const path = checkString('uri', uri).replace(/[%#?\s]/g, encodeURIComponent);
    // With `resolve`, the caller decides which files there are.
    if (this.options.resolve || this.url?.protocol !== 'file:') return undefined;
    const url = new URL(path.replace(/^(?![/\\]|[a-z]:[/\\])/i, './').replace(/^(?=[a-z]:)/i, '/'), this.url);
    const isLocal = url.host === this.url.host && !url.pathname.startsWith('//');
    return isLocal ? (await this.context.platform.listFolder?.(url))?.sort() : undefined;
  }
}

function asFolder(location: URL): URL {
  const url = new URL(location);
  url.pathname = url.pathname.replace(/\/?$/, '/');
  return url;
}

/** Joins by text alone, since `resolve` may be given URIs of any scheme. */
function joinUri(from: string, uri: string): string {
  const [, scheme = '', folder = ''] = /^([a-z][\w+.-]+:\/\/)?(.*[/\\])?/is.exec(from) ?? [];
  if (!folder || /^([/\\]|[a-z][\w+.-]*:)/i.test(uri)) return uri;
  const kept: string[] = [];
  for (const part of (folder + uri).split(/[/\\]/)) {
    if (part === '..' && kept.length > 0 && !/^(\.\.)?$/.test(kept[kept.length - 1])) kept.pop();
    else if (part !== '.') kept.push(part);
  }
  return scheme + kept.join('/');
}
