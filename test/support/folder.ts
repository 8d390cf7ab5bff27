import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const bytesOf = (content: string | object) =>
  content instanceof Uint8Array
    ? content
    : Buffer.from(typeof content === 'string' ? content : JSON.stringify(content));

/** A folder with these files, gone after the test. An object becomes JSON. Returns the function that gives paths in it. */
export async function folderWith(files: Record<string, string | object>) {
  const folder = await mkdtemp(join(tmpdir(), 'manyview-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), bytesOf(content));
  }
  return (name = '') => join(folder, name);
}
