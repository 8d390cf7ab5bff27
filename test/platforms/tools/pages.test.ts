import { cp, lstat, mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Browser } from 'puppeteer-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { BROWSER_MODULES } from '../../../build/entries.js';
import { checkout, launchOffline, openPage } from '../../support/browser.js';
import { NPM_QUIETLY, runAsUser } from '../../support/user-shell.js';
import { describeOnRequest } from '../on-request.js';
import { expectCasesDrawn, inApp, nodeInApp, serveFolder } from './support.js';

describeOnRequest('webpack', 'the packed package in a page', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchOffline();
  });
  afterAll(() => browser?.close());

  async function expectPageDraws(folder: string, path: string) {
    const site = await serveFolder(folder);
    const page = await openPage(browser, `${site}/${path}`);
    onTestFinished(() => page.close());
    expect(page.errors).toEqual([]);
    await expectCasesDrawn(await page.evaluate('window.pictures'));
    expect(page.errors).toEqual([]);
    expect(page.requests.filter((url) => !url.startsWith(site) && !/^(data|blob):/.test(url))).toEqual([]);
    return page;
  }

  /** Bundles `src/index.js` with webpack's defaults. Its advice on the chunks' sizes is no fault. */
  async function webpack(context: string) {
    const script = `require('webpack')({ mode: 'production', context: process.argv[1], output: { path: process.argv[1] + '/dist' } },
      (error, stats) => console.log(JSON.stringify(error ? [String(error)] : [...stats.compilation.errors, ...stats.compilation.warnings]
        .filter(({ name }) => !/SizeLimit|LargeChunk/.test(name)).map(String))))`;
    expect(JSON.parse(await nodeInApp(['--input-type=commonjs', '-e', script, context]))).toEqual([]);
  }

  test('draws from a bundle of webpack with its defaults, on a page with no charset', async () => {
    await webpack(inApp());
    const page = await expectPageDraws(inApp(), 'webpack.html');
    expect(await page.evaluate('document.characterSet')).not.toBe('UTF-8');
  });

  test('draws with one import and no bundler, and every other entry point loads so too', async () => {
    const page = await expectPageDraws(inApp(), 'no-bundler.html');
    for (const name of BROWSER_MODULES) {
      const url = `/node_modules/manyview/dist/standalone/${name}.js`;
      const expected = Object.keys(await import(join(checkout, 'dist', name, 'index.js')));
      expect((await page.evaluate(`import('${url}').then(Object.keys)`)).sort()).toEqual(expected.sort());
    }
  });

  test('manyview-browser installs at most 15 MB, has its types, and draws', async ({ annotate }) => {
    const project = inApp('../browser-only');
    await mkdir(project);
    await writeFile(join(project, 'package.json'), '{ "private": true, "type": "module" }');
    const tarball = (await runAsUser(checkout, 'npx', ['tsx', 'build/pack-browser.ts', project])).trim();
    await runAsUser(project, 'npm', ['install', ...NPM_QUIETLY, tarball]);
    const paths = await readdir(join(project, 'node_modules'), { recursive: true });
    const stats = await Promise.all(paths.map((path) => lstat(join(project, 'node_modules', path))));
    const bytes = stats.reduce((sum, { blocks }) => sum + blocks * 512, 0);
    await annotate(`${bytes} bytes on disk`);
    expect(bytes).toBeLessThanOrEqual(15e6);
    expect(await runAsUser(checkout, 'npx', ['publint', 'run', tarball, '--strict'])).toContain('All good');
    await runAsUser(checkout, 'npx', ['attw', tarball, '--profile', 'esm-only', '--no-definitely-typed']);
    const imports = ['', ...BROWSER_MODULES.map((name) => `/${name}`)].map(
      (path) => `import 'manyview-browser${path}';`,
    );
    await runAsUser(project, process.execPath, ['--input-type=module', '-e', imports.join('')]);

    for (const path of ['cases.js', 'draw-cases.js', 'play-case.js', 'webpack.html', 'models', 'src']) {
      await cp(inApp(path), join(project, path), { recursive: true });
    }
    const main = join(project, 'src/index.js');
    await writeFile(main, (await readFile(main, 'utf8')).replace("'manyview'", "'manyview-browser'"));
    await webpack(project);
    await expectPageDraws(project, 'webpack.html');
  });
});
