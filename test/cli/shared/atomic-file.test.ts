import { mkdir, readdir, readFile, readlink, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeAtomically, writeFileAtomically } from '../../../src/cli/shared/atomic-file.js';
import { scratchFolder } from '../support.js';

const folder = scratchFolder();

test('a writer that fails halfway leaves the old file, and nothing else', async () => {
  const path = join(folder, 'new/folder/a.txt');
  await writeFileAtomically(path, 'old');
  const failing = writeAtomically(path, async (temporaryPath) => {
    await writeFile(temporaryPath, 'half');
    throw new Error('interrupted');
  });
  await expect(failing).rejects.toThrow('interrupted');
  expect(await readFile(path, 'utf8')).toBe('old');
  expect(await readdir(join(folder, 'new/folder'))).toEqual(['a.txt']);
});

test('writes through a link, and under the longest name', async () => {
  const name = 'n'.repeat(255);
  await writeFileAtomically(join(folder, name), 'old');
  await symlink(name, join(folder, 'link'));
  await writeFileAtomically(join(folder, 'link'), 'new');
  expect(await readlink(join(folder, 'link'))).toBe(name);
  expect(await readFile(join(folder, name), 'utf8')).toBe('new');
});

test('says why a place cannot be written', async () => {
  await mkdir(join(folder, 'taken'));
  await expect(writeFileAtomically(join(folder, 'taken'), '')).rejects.toMatchObject({
    code: 'write-failed',
    message: expect.stringMatching(/taken": it is a folder/),
  });
});
