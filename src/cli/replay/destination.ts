import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, rmdir, writeFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import * as v from 'valibot';
import { ManyviewError } from '../../api/errors.js';
import { writeFileAtomically } from '../shared/atomic-file.js';
import { hashOf, type Input } from './inputs.js';

const MANIFEST = 'manifest.json';
const manifestSchema = v.object({
  /** Relative to the output folder, so that both can move together. */
  recording: v.string(),
  /** For each finished file or sequence, all that it was made from. */
  finished: v.record(v.string(), v.unknown()),
});
type Manifest = v.InferOutput<typeof manifestSchema>;

/** One recording's folder. Its manifest says whose it is, and what in it is finished. */
export class Destination {
  readonly folder: string;
  private readonly manifest: Manifest;

  /** The folder that `input` had in an earlier run, if any. `out` is a real path. */
  static async find(out: string, input: Input): Promise<Destination | undefined> {
    for (const folder of foldersFor(out, input)) {
      const manifest = await readManifest(folder);
      if (manifest?.recording === relative(out, input.realPath)) return new Destination(folder, manifest);
    }
    return undefined;
  }

  /** Takes a folder that is no one's, even while other processes do the same. */
  static async claim(out: string, input: Input): Promise<Destination> {
    const manifest = { recording: relative(out, input.realPath), finished: {} };
    const [plain, hashed] = foldersFor(out, input);
    if (!input.hasNamesake && (await claimIfVacant(plain, manifest))) return new Destination(plain, manifest);
    if (await claimIfVacant(hashed, manifest)) return new Destination(hashed, manifest);
    throw new ManyviewError('write-failed', `"${hashed}" holds files of unknown origin. Move it away.`);
  }

  private constructor(folder: string, manifest: Manifest) {
    this.folder = folder;
    this.manifest = manifest;
  }

  has(name: string, recipe: unknown): boolean {
    const same = JSON.stringify(this.manifest.finished[name]) === JSON.stringify(recipe);
    return same && existsSync(join(this.folder, name));
  }

  /** Notes what `name` was made from or, without a recipe, that it is not to be trusted. */
  async note(name: string, recipe?: unknown): Promise<void> {
    this.manifest.finished[name] = recipe;
    await writeFileAtomically(join(this.folder, MANIFEST), spell(this.manifest));
  }

  /** Removes what a killed run left half written. */
  async sweep(): Promise<void> {
    const partial = (await readdir(this.folder)).filter((name) => name.startsWith('.partial-'));
    for (const name of partial) await rm(join(this.folder, name), { recursive: true, force: true });
  }

  async releaseIfEmpty(): Promise<void> {
    if ((await readdir(this.folder)).some((name) => name !== MANIFEST)) return;
    await rm(join(this.folder, MANIFEST));
    await rmdir(this.folder);
  }
}

function foldersFor(out: string, { stem, realPath }: Input): [plain: string, hashed: string] {
  return [join(out, stem), join(out, `${stem}-${hashOf(relative(out, realPath))}`)];
}

function readManifest(folder: string): Promise<Manifest | undefined> {
  return readFile(join(folder, MANIFEST), 'utf8')
    .then((text) => v.parse(manifestSchema, JSON.parse(text)))
    .catch(() => undefined);
}

async function claimIfVacant(folder: string, manifest: Manifest): Promise<boolean> {
  try {
    await mkdir(folder, { recursive: true });
    if ((await readdir(folder)).length > 0) return false;
    await writeFile(join(folder, MANIFEST), spell(manifest), { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}

function spell(manifest: Manifest): string {
  return `${JSON.stringify(manifest, null, 2)}\n`;
}
