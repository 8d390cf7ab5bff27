import { folderOf, normalizePath } from '../../habitat/common/paths.js';
import { ManyviewError } from '../../index.js';
import { decodeUri, kindOf, type Part } from '../index.js';
import type { OpenFile } from './item.js';
import { mainFiles } from './main-files.js';
import { Snapshot } from './snapshot.js';

/** The files of one drop, by their paths within it. */
export type Drop = Map<string, File>;

/** Every file dropped so far, so that a side file may come before or after the model that names it. */
export class DroppedFiles {
  private readonly files: Drop = new Map();
  /** The paths of `files`, by base name. */
  private readonly namesakes = new Map<string, Set<string>>();
  /** The files that asked for something that was not there. */
  private readonly wanting = new Set<string>();
  /** The base names of the side files that were missing. */
  private readonly wanted = new Set<string>();

  constructor(private readonly open: OpenFile) {}

  async add(drop: Drop): Promise<void> {
    for (const [path, file] of drop) {
      this.files.set(path, file);
      this.namesakes.set(baseName(path), (this.namesakes.get(baseName(path)) ?? new Set<string>()).add(path));
    }
    const paths = [...drop.keys()].sort();
    const recordings: string[] = [];
    for (const path of paths) if (await isRecording(drop.get(path) as File)) recordings.push(path);

    const fresh = paths.filter((path) => !this.wanted.has(baseName(path)));
    const retries = fresh.length < paths.length ? [...this.wanting] : [];
    const awaitsParts = retries.some((path) => kindOf(path) !== 'model');
    // Beside a recording, models are its assets. So are those that come for a robot or a dataset that lacks some.
    const readText = (path: string): Promise<string> => (drop.get(path) as File).text();
    let opened = recordings.length > 0 || awaitsParts ? recordings : await mainFiles(fresh, readText);
    // Where no file's kind is known, the first goes to the loader, which reads it or says why not.
    if (opened.length + retries.length === 0) opened = paths.slice(0, 1);

    if (retries.length > 0) {
      this.wanting.clear();
      this.wanted.clear();
    }
    for (const path of new Set([...retries, ...opened])) {
      const scene = kindOf(path) === 'dataset' ? '' : undefined;
      this.open(keyOf(path), new Snapshot(path.split('/').at(-1) as string, (part) => this.read(path, part), scene));
    }
  }

  /** Keeps a closed file from coming back with the next drop. */
  forget(key: string): void {
    for (const path of this.wanting) if (keyOf(path) === key) this.wanting.delete(path);
  }

  private async read(path: string, { asset, side, listing }: Part): Promise<Blob> {
    if (listing !== undefined) return new Blob([JSON.stringify(this.pathsFrom(folderOf(path)))]);
    const wanted = [asset, side && decodeUri(side)].reduce(
      (from, next) => (next ? `${from}/../${next}` : from),
      path,
    ) as string;
    const file = this.find(wanted);
    if (!file) {
      this.wanting.add(path);
      this.wanted.add(baseName(wanted));
      throw new ManyviewError('file-not-found', `${side ?? asset} was not among the files dropped. Drop it here too.`);
    }
    // A copy, since a File cannot be read any more once it has changed on disk.
    return new Blob([await file.arrayBuffer()]);
  }

  /** The paths of all files, as seen from a folder. */
  private pathsFrom(folder: string): string[] {
    const steps = folder.split('/').filter(Boolean);
    return [...this.files.keys()].map((path) => {
      const parts = path.split('/');
      const shared = [...steps, undefined].findIndex((step, depth) => step !== parts[depth]);
      return '../'.repeat(steps.length - shared) + parts.slice(shared).join('/');
    });
  }

  /** The file whose path ends most like `wanted`, since loose files arrive without their folders. */
  private find(wanted: string): File | undefined {
    const parts = partsFromEnd(wanted);
    let best: { path?: string; score: number } = { score: 0 };
    for (const path of this.namesakes.get(parts[0]) ?? []) {
      const own = partsFromEnd(path);
      let score = 0;
      while (score < own.length && own[score] === parts[score]) score++;
      // Where two paths match in as many parts, the one that matches in all of its parts wins.
      if (score === own.length) score += 0.5;
      if (score > best.score) best = { path, score };
    }
    return best.path === undefined ? undefined : this.files.get(best.path);
  }
}

const keyOf = (path: string): string => `dropped:${path}`;
const baseName = (path: string): string => partsFromEnd(path)[0];
const partsFromEnd = (path: string): string[] => normalizePath(path.normalize().toLowerCase()).split('/').reverse();

/** A dataset's folder is full of JSON that describes objects and scenes. */
async function isRecording(file: File): Promise<boolean> {
  if (kindOf(file.name) !== 'recording' || /_config\.json$/i.test(file.name)) return false;
  if (!/\.json$/i.test(file.name)) return true;
  const start = (await file.slice(0, 4096).text()).replaceAll('\0', '');
  return /"(keyframes?|loads|creations|stateUpdates)"\s*:/.test(start);
}
