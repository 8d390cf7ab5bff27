import { createHash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import type { Part } from '../../viewer/index.js';
import { findParts, type Parts, partKey } from './parts.js';

/** In milliseconds. A change counts once two looks in a row agree, so a file that is still growing does not. */
const lookInterval = 200;
/** How long an editor may leave a file absent or empty before that counts as the change. */
const patience = 2000;

/** By path: a file's identity, size and times, or '' where it is absent or empty. */
type Look = Map<string, string>;

/**
 * A file that the user named, with all that it refers to. It polls, because change events are lost when a file or its
 * folder is replaced, behind symbolic links, and on network and container mounts.
 */
export class WatchedFile {
  readonly path: string;
  /** Changes whenever the file or any part of it has. */
  version = '';
  private readonly assetRoot?: string;
  private parts: Parts = { served: new Map(), watched: [] };
  private closed = false;

  constructor(path: string, assetRoot?: string) {
    this.path = path;
    this.assetRoot = assetRoot;
  }

  /** A look-up, so that a request can name nothing that the file does not. */
  locate(part: Part): string | undefined {
    return part.asset === undefined && part.side === undefined ? this.path : this.parts.served.get(partKey(part));
  }

  async watch(onChange: () => void): Promise<void> {
    this.poll(await this.accept(await this.look()), onChange);
  }

  close(): void {
    this.closed = true;
  }

  private async poll(accepted: Look, onChange: () => void): Promise<void> {
    let last = accepted;
    let lastChange = 0;
    while (!this.closed) {
      // A millisecond more for each part keeps a recording with thousands of them cheap.
      await setTimeout(lookInterval + last.size, undefined, { ref: false });
      const look = await this.look();
      const settled = digest(look) === digest(last);
      last = look;
      if (!settled) lastChange = performance.now();
      if (!settled || digest(look) === digest(accepted)) continue;
      const vanished = [...look].some(([path, state]) => state === '' && accepted.get(path));
      if (vanished && performance.now() - lastChange < patience) continue;
      accepted = last = await this.accept(look);
      onChange();
    }
  }

  /** What `before` saw stands, so that a save during the search is still a change at the next look. */
  private async accept(before: Look): Promise<Look> {
    // A file that cannot be read keeps the parts that it had.
    this.parts = await findParts(this.path, this.assetRoot).catch(() => this.parts);
    const look: Look = new Map([...(await this.look())].map(([path, state]) => [path, before.get(path) ?? state]));
    this.version = digest(look);
    return look;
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
