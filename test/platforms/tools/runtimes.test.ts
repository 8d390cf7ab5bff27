import { readFile, writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { runAsUser } from '../../support/user-shell.js';
import { describeOnRequest } from '../on-request.js';
import { expectCasesDrawn, inApp, nodeInApp } from './support.js';

const DENO_FLAGS = ['--allow-all', '--deny-net', '--unstable-webgpu'];
const deno = (...args: string[]) =>
  runAsUser(inApp(), inApp('node_modules/.bin/deno'), ['run', ...DENO_FLAGS, 'deno.js', ...args], {
    DENO_NO_UPDATE_CHECK: '1',
    DENO_DIR: inApp('deno-cache'),
  });

describeOnRequest('Jest and Deno', 'the packed package', () => {
  test('draws in software in worker threads, and the process then exits', async () => {
    const runs = JSON.parse(await nodeInApp(['workers.js'], { MANYVIEW_ADAPTER: 'software' }));
    expect(runs.length).toBe(4);
    for (const pictures of runs) await expectCasesDrawn(pictures);
  });

  test('draws in software under Jest, in two files of one process', async () => {
    const files = ['first.test.js', 'second.test.js'];
    for (const file of files) await writeFile(inApp(file), "import './jest-suite.js';");
    await nodeInApp(['--experimental-vm-modules', 'node_modules/jest/bin/jest.js', '--runInBand'], {
      MANYVIEW_ADAPTER: 'software',
    });
    for (const file of files) await expectCasesDrawn(JSON.parse(await readFile(inApp(`${file}.json`), 'utf8')));
  });

  test.each([
    { entry: 'manyview', device: '' },
    { entry: 'manyview/node', device: "with Deno's device" },
  ])('draws in Deno from $entry $device', async ({ entry, device }) => {
    await expectCasesDrawn(JSON.parse(await deno(entry, device)));
  });
});
