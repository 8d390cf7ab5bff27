import { discard } from '../math/arrays.js';
import { cached } from '../math/cached.js';
import type { ModelTemplate } from './model.js';

type View = Uint8Array;
type Holder = Record<string, unknown>;

/** Copying more than this share of a file would cost more than freeing the file saves. */
const MAX_COPIED_SHARE = 0.6;
const MIN_FILE_BYTES = 2 ** 16;

/**
 * Frees a file that we read ourselves, unless most of it is still in use, after giving the templates copies of what they
 * view of it. One view of its indices would else hold a whole file for as long as it is being uploaded.
 */
export function releaseFile(file: ArrayBuffer, templates: ModelTemplate[]): void {
  if (file.byteLength < MIN_FILE_BYTES) return;
  const holders = new Map<View, [Holder, string][]>();
  const seen = new Set<unknown>([templates]);
  // A set is walked up to its latest member.
  for (const holder of seen as Set<Holder>) {
    for (const [key, value] of Object.entries(holder)) {
      if (!ArrayBuffer.isView(value)) {
        if (value && typeof value === 'object') seen.add(value);
      } else if (value.buffer === file) cached(holders, value as View, () => []).push([holder, key]);
    }
  }
  const viewedBytes = [...holders.keys()].reduce((sum, view) => sum + view.byteLength, 0);
  if (viewedBytes > file.byteLength * MAX_COPIED_SHARE) return;
  for (const [view, places] of holders) {
    const copy = view.slice();
    for (const [holder, key] of places) holder[key] = copy;
  }
  discard(file);
}
