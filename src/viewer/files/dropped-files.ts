import { ManyviewError } from '../../index.js';
import { decodeUri, isModelName, isRecordingName, type Part } from '../index.js';
import type { OpenFile } from './item.js';
import { Snapshot } from './snapshot.js';

/** By path within the drop. */
export type Drop = Map<string, File>;

/** Every file dropped so far, so that a side file may come before or after the model that names it. */
export class DroppedFiles {
  private readonly files: Drop = new Map();
  private readonly open: OpenFile;
  /** The files that asked for something that was not there. */
  private readonly wanting = new Set<string>();
  /** The base names that they asked for. */
  private readonly wanted = new Set<string>();

  constructor(open: OpenFile) {
    this.open = open;
  }

  async add(drop: Drop): Promise<void> {
    for (const [path, file] of drop) this.files.set(path, file);
    const paths = [...drop.keys()].sort();
    const recordings: string[] = [];
    for (const path of paths.filter(isRecordingName))
      if (await isRecording(drop.get(path) as File)) recordings.push(path);

    const fresh = paths.filter((path) => !this.wanted.has(baseName(path)));
    const retries = fresh.length < paths.length ? [...this.wanting] : [];
    // Beside a recording, models are its assets.
    let opened = recordings.length > 0 || retries.some(isRecordingName) ? recordings : fresh.filter(isModelName);
    // Whatever it is, the importer will read it or say why not.
    if (opened.length + retries.length === 0) opened = paths.slice(0, 1);

    if (retries.length > 0) {
      this.wanting.clear();
      this.wanted.clear();
    }
    for (const path of new Set([...retries, ...opened])) {
      this.open(keyOf(path), new Snapshot(path.split('/').at(-1) as string, (part) => this.read(path, part)));
    }
  }

  /** Keeps a closed file from coming back with the next drop. */
  forget(key: string): void {
    for (const path of this.wanting) if (keyOf(path) === key) this.wanting.delete(path);
  }

  private async read(path: string, { asset, side }: Part): Promise<Blob> {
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

  /** The file whose path ends most like `wanted`, since loose files arrive without their folders. */
  private find(wanted: string): File | undefined {
    const parts = partsFromEnd(wanted);
    let best: { file?: File; score: number } = { score: 0 };
    for (const [path, file] of this.files) {
      const own = partsFromEnd(path);
      let score = 0;
      while (score < own.length && own[score] === parts[score]) score++;
      // Between equals, the one that matches whole.
      if (score === own.length) score += 0.5;
      if (score > best.score) best = { file, score };
    }
    return best.file;
  }
}

const keyOf = (path: string): string => `dropped:${path}`;
const baseName = (path: string): string => partsFromEnd(path)[0];

function partsFromEnd(path: string): string[] {
  const parts: string[] = [];
  for (const part of path.normalize().toLowerCase().split(/[/\\]/)) {
    if (part === '..') parts.shift();
    else if (part !== '.' && part !== '') parts.unshift(part);
  }
  return parts;
}

/** A dataset's folder is full of JSON that describes objects and scenes. */
async function isRecording(file: File): Promise<boolean> {
  if (!/\.json$/i.test(file.name)) return true;
  const start = (await file.slice(0, 4096).text()).replaceAll('\0', '');
  return /"(keyframes?|loads|creations|stateUpdates)"\s*:/.test(start);
}
