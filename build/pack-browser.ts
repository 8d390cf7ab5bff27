/**
 * Packs `manyview-browser` into the folder that is named, or into `out`. It holds the files of `dist` that the browser's
 * entry points reach, and depends on what those import, so it leaves out Dawn, Chromium and sharp.
 */
import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import manifest from '../package.json' with { type: 'json' };
import { BROWSER_MODULES } from './entries.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const files = new Set<string>();
const packages = new Set<string>();

/** Notes a built module or declaration file, and all that it imports. */
function visit(file: string): void {
  if (files.has(file)) return;
  files.add(file);
  const code = readFileSync(join(root, file), 'utf8').replace(/^\s*(\/?\*|\/\/ ).*$/gm, '');
  const imports = /(?:^(?:import|export|})[^'"=]*\bfrom |^import |\bimport\(|<reference types=)['"]([^'"]+)['"]/gm;
  for (const [, specifier] of code.matchAll(imports)) {
    const path = posix.join(posix.dirname(file), specifier);
    if (specifier.startsWith('.')) visit(file.endsWith('.d.ts') ? path.replace(/\.js$/, '.d.ts') : path);
    else packages.add(specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/'));
  }
}

const paths = ['.', ...BROWSER_MODULES.map((name) => `./${name}`)];
const exports = Object.entries(manifest.exports).filter(([path]) => paths.includes(path));
for (const [, targets] of exports) for (const target of Object.values(targets)) visit(posix.normalize(target));

const { description, version, keywords, license, type, unpkg, jsdelivr } = manifest;
const browserManifest = {
  name: `${manifest.name}-browser`,
  description: `${description}. The build for browsers alone`,
  ...{ version, keywords, license, type, unpkg, jsdelivr },
  sideEffects: false,
  exports: { ...Object.fromEntries(exports), './package.json': './package.json' },
  dependencies: Object.fromEntries(Object.entries(manifest.dependencies).filter(([name]) => packages.has(name))),
};

const destination = resolve(process.argv[2] ?? 'out');
const stage = mkdtempSync(join(tmpdir(), 'manyview-browser-'));
try {
  for (const path of [...files, 'dist/standalone', 'dist/THIRD-PARTY.md', 'README.md', 'LICENSE']) {
    cpSync(join(root, path), join(stage, path), { recursive: true });
  }
  writeFileSync(join(stage, 'package.json'), `${JSON.stringify(browserManifest, null, 2)}\n`);
  const tarball = execSync('npm pack --silent', { cwd: stage, encoding: 'utf8' }).trim();
  mkdirSync(destination, { recursive: true });
  cpSync(join(stage, tarball), join(destination, tarball));
  console.log(join(destination, tarball));
} finally {
  rmSync(stage, { recursive: true });
}
