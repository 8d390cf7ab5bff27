/** Before the tools' tests: installs test/platforms/app outside the checkout, and the packed package into it. */
import { cp, mkdtemp, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { transformWithOxc } from 'vite';
import type { TestProject } from 'vitest/node';
import manifest from '../../../package.json' with { type: 'json' };
import { NPM_QUIETLY, runAsUser } from '../../support/user-shell.js';

const checkout = fileURLToPath(new URL('../../..', import.meta.url));

export default async function install(project: TestProject) {
  const folder = await mkdtemp(join(tmpdir(), 'manyview-tools-'));
  const [source, app] = [join(folder, 'source'), join(folder, 'app')];

  // Without its scripts, since `prepare` would build again under the tests that run beside these.
  for (const path of ['dist', 'python']) await cp(join(checkout, path), join(source, path), { recursive: true });
  await writeFile(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = join(source, (await runAsUser(source, 'npm', ['pack', '--silent'])).trim());

  await cp(join(checkout, 'test/platforms/app'), app, { recursive: true });
  await runAsUser(app, 'npm', ['install', ...NPM_QUIETLY, tarball]);
  const playCase = await readFile(join(checkout, 'test/reference/play-case.ts'), 'utf8');
  await writeFile(join(app, 'play-case.js'), (await transformWithOxc(playCase, 'play-case.ts')).code);

  const models = join(checkout, '../shared/models');
  await symlink(models, join(app, 'models'));
  const all = JSON.parse(await readFile(join(models, 'cases.json'), 'utf8'));
  // One for each decoder: JPEG with EXIF, Draco, meshopt, PNG, and last Basis.
  const cases = ['CesiumMan/', 'BoxDraco/', 'BoxMeshopt/', 'BoxTextured/', 'ycb_13_apple/']
    .map((name) => all.find(({ file }) => file.startsWith(name)))
    .map((entry) => ({ ...entry, options: { tileSize: [128, 128], clearColor: [0, 1, 1, 1] } }));
  await writeFile(join(app, 'cases.js'), `export const cases = ${JSON.stringify(cases)};`);

  project.provide('app', app);
  project.provide('cases', cases);
  return () => rm(folder, { recursive: true });
}
