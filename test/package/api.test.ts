import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';
import { expect, test } from 'vitest';
import packageJson from '../../package.json' with { type: 'json' };
import { checkout } from '../support/browser.js';
import { folderWith } from '../support/folder.js';

const entries = Object.entries(packageJson.exports).flatMap(([path, target]) =>
  typeof target === 'string' ? [] : { name: join('manyview', path), types: target.types },
);

async function extractReport(types: string) {
  const folder = (await folderWith({}))();
  const entry = join(checkout, types);
  const compilerOptions = { module: 'NodeNext', target: 'ES2022', types: [], strict: true, skipLibCheck: true };
  const config = ExtractorConfig.prepare({
    configObject: {
      projectFolder: checkout,
      mainEntryPointFilePath: entry,
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      newlineKind: 'lf',
      // A type that only shows in a signature is part of the API too.
      apiReport: {
        enabled: true,
        reportFileName: 'report',
        reportFolder: folder,
        reportTempFolder: folder,
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } } },
    },
    configObjectFullPath: undefined,
    packageJsonFullPath: join(checkout, 'package.json'),
  });
  const errors: string[] = [];
  Extractor.invoke(config, {
    localBuild: true,
    messageCallback(message) {
      if (message.logLevel === ExtractorLogLevel.Error) errors.push(message.formatMessageWithLocation(checkout));
      message.handled = true;
    },
  });
  expect(errors).toEqual([]);
  // Its comments say only what has a doc comment, which is no part of the API.
  const report = await readFile(join(folder, 'report.api.md'), 'utf8');
  return report.slice(report.indexOf('```')).replace(/^ *\/\/.*\n/gm, '');
}

test.each(entries)(
  '$name is as its report says; after a change on purpose, run: npm run api',
  async ({ name, types }) => {
    const report = `# ${name}\n\nMade by \`npm run api\`. The tests fail when the built package differs.\n\n${await extractReport(types)}`;
    await expect(report).toMatchFileSnapshot(join(checkout, 'docs/api-report', `${name.replace('/', '-')}.md`));
  },
);
