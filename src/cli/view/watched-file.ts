import { createHash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import type { Part } from '../../viewer/index.js';
import { Parts } from './parts.js';

/** In milliseconds. A change counts once two looks in a row agree, so a file that is still growing does not. */
const lookInterval = 200;
/** How long an editor may leave a file absent or empty before that counts as the change. */
const patience = 2000;
/** How many of a dataset's scenes are served and watched at once. Each open page shows one. */
const keptScenes = 4;

/** By path: a file's identity, size and times, or '' where it is absent or empty. */
type Look = Map<string, string>;

/**
 * A file that the user named, with all that it refers to. It polls, because change events are lost when a file or its
 * folder is replaced, behind symbolic links, and on network and container mounts.
 */
export class WatchedFile {
  /** Changes whenever the file or any part of it has. */
  version = '';
  private parts = new Parts();
  private accepted: Look = new Map();
  private scenes?: string[];
  private lastSearch: Promise<unknown> = Promise.resolve();
  private closed = false;

  /** @param scene For a dataset, and only for one: the scene to start with, or '' for its first. */
  constructor(
    readonly path: string,
    private readonly assetRoot?: string,
    readonly scene?: string,
  ) {
    this.scenes = scene === undefined ? undefined : [scene];
  }

  /** A look-up, so that a request can name nothing that the file does not. */
  locate(part: Part): string | undefined {
    return part.asset === undefined && part.side === undefined ? this.path : this.parts.locate(part);
  }

  /** Serves another of a dataset's scenes from now on, and gives the listing that the page needs for it. */
  async browse(scene: string): Promise<string[] | undefined> {
    if (!this.scenes) return undefined;
    // A name is the dataset's to look up. A path could be that of any file.
    const isOffered = scene === this.scene || !/json$/i.test(scene) || this.parts.listing.includes(scene);
    if (isOffered && !this.scenes.includes(scene)) {
      this.scenes = [scene, ...this.scenes].slice(0, keptScenes);
      this.accept(this.accepted);
    }
    await this.lastSearch;
    return this.parts.listing;
  }

  async watch(onChange: () => void): Promise<void> {
    await this.accept(await this.look());
    this.version = digest(this.accepted);
    this.poll(onChange);
  }

  close(): void {
    this.closed = true;
  }

  private async poll(onChange: () => void): Promise<void> {
    let last = this.accepted;
    let lastChange = 0;
    while (!this.closed) {
      // A millisecond more for each part keeps a recording with thousands of them cheap.
      await setTimeout(lookInterval + last.size, undefined, { ref: false });
      await this.lastSearch;
      const { accepted } = this;
      const look = await this.look();
      if (accepted !== this.accepted) continue;
      const settled = digest(look) === digest(last);
      last = look;
      if (!settled) lastChange = performance.now();
      if (!settled || digest(look) === digest(accepted)) continue;
      const vanished = [...look].some(([path, state]) => state === '' && accepted.get(path));
      if (vanished && performance.now() - lastChange < patience) continue;
      await this.accept(look);
      last = this.accepted;
      this.version = digest(last);
      onChange();
    }
  }

  /** What `before` saw stands, so that a save during the search is still a change at the next look. */
  private accept(before: Look): Promise<unknown> {
    this.lastSearch = this.lastSearch.then(async () => {
      // A file that cannot be read keeps the parts that it had.
      this.parts = await Parts.of(this.path, this.assetRoot, this.scenes).catch(() => this.parts);
      this.accepted = new Map([...(await this.look())].map(([path, state]) => [path, before.get(path) ?? state]));
    });
    return this.lastSearch;
  }

  private async look(): Promise<Look> {
    const states = [this.path, ...this.parts.watched].map(async (path): Promise<[string, string]> => {
      const found = await stat(path).catch(() => undefined);
      return [path, found?.size ? [found.ino, found.size, found.mtimeMs, found.ctimeMs].join() : ''];
    });
    return new Map(await Promise.all(states));
  }
}

function digest(look: Look): string {
  return createHash('sha256')
    .update(JSON.stringify([...look]))
    .digest('base64url');
}
