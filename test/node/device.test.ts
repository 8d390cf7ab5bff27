import { execFile } from 'node:child_process';
import { cp, mkdir, mkdtemp, readdir, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';

const program = `
  import { createRenderer } from 'manyview/node';
  for (const red of [1, 0]) {
    const renderer = await createRenderer({ tileSize: [1, 1], clearColor: [red, 0, 1, 1] });
    renderer.draw();
    console.log((await renderer.read()).color.join(), renderer.device.adapterInfo.isFallbackAdapter);
    renderer.destroy();
  }`;

const run = (cwd: string, env = {}) =>
  promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], {
    cwd,
    env: { ...process.env, ...env },
    timeout: 60_000,
  });

/** The built package, with all its dependencies but one. */
async function installWithout(missing: string) {
  const folder = await mkdtemp(join(tmpdir(), 'manyview-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  for (const name of ['dist', 'package.json']) await cp(name, join(folder, name), { recursive: true });
  await mkdir(join(folder, 'node_modules'));
  for (const name of await readdir('node_modules')) {
    if (name !== missing) await symlink(resolve('node_modules', name), join(folder, 'node_modules', name));
  }
  return folder;
}

test('a script exits by itself, and hears of a software adapter in one line', async () => {
  const { stdout, stderr } = await run('.');
  expect(stdout).toMatch(/^255,0,255,255 \w+\n0,0,255,255 \w+\n$/);
  if (stdout.includes('true')) expect(stderr).toMatch(/^manyview: No GPU was found[^\n]*\n$/);
});

test('without Dawn, the error says what to install', async () => {
  await expect(run(await installWithout('webgpu'))).rejects.toThrow(/npm install webgpu/);
});

test('without SwiftShader, the error says what to install', async () => {
  await expect(run(await installWithout('@sparticuz'), { MANYVIEW_ADAPTER: 'software' })).rejects.toThrow(
    /npm install @sparticuz\/chromium/,
  );
});

test('an adapter that is not there is an error that names it', async () => {
  await expect(run('.', { MANYVIEW_ADAPTER: 'no such card' })).rejects.toThrow(/MANYVIEW_ADAPTER is "no such card"/);
});
