import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'vite';

const PREFIX = 'virtual:kernel/';
const root = fileURLToPath(new URL('..', import.meta.url));
const sourceFolder = join(root, 'kernels');
const cacheFolder = join(root, 'node_modules/.cache/manyview-kernels');

// No allocator and no checks: the host lays out the memory.
const FLAGS = '--enable simd --runtime stub -O3 --noAssert --outFile kernel.wasm'.split(' ');

/**
 * Serves `kernels/<name>.ts` as `virtual:kernel/<name>`: an ES module with the compiled WebAssembly inside, so that no
 * bundler has a file to find. Compiling takes seconds, so the result is cached.
 */
export function kernels(): Plugin {
  return {
    name: 'kernels',
    resolveId(id): string | undefined {
      return id.startsWith(PREFIX) ? `\0${id}` : undefined;
    },
    async load(id): Promise<string | undefined> {
      if (!id.startsWith(`\0${PREFIX}`)) return undefined;
      const name = id.slice(PREFIX.length + 1);
      const sources = readdirSync(sourceFolder, { recursive: true, encoding: 'utf8' })
        .filter((path) => path.endsWith('.ts'))
        .sort()
        .map((path) => join(sourceFolder, path));
      for (const path of sources) this.addWatchFile(path);

      const cached = join(cacheFolder, `${name}-${fingerprint(sources)}.wasm`);
      if (!existsSync(cached)) writeWhole(cached, await compile(name));
      return `export default '${readFileSync(cached, 'base64')}';`;
    },
  };
}

/** These are long and have several callers, so copies of them would only add to the download. */
const NEVER_INLINED = ['projectBox', 'addTraced'];

/** A call costs more than most helpers do. TypeScript's tools would refuse this decorator in the source. */
function readInlined(path: string): string {
  return readFileSync(path, 'utf8').replace(/^(?:export )?function (\w+)/gm, (head, name: string) =>
    NEVER_INLINED.includes(name) ? head : `@inline ${head}`,
  );
}

/** A hash of all that decides the compiler's output. */
function fingerprint(sources: string[]): string {
  const { version } = createRequire(import.meta.url)('assemblyscript/package.json') as { version: string };
  const inputs = JSON.stringify([version, FLAGS, sources.map(readInlined)]);
  return createHash('sha256').update(inputs).digest('hex').slice(0, 16);
}

async function compile(name: string): Promise<Uint8Array | string> {
  const { main } = await import('assemblyscript/asc');
  let wasm: Uint8Array | string = '';
  const { error, stderr } = await main([`kernels/${name}.ts`, '--baseDir', root, ...FLAGS], {
    readFile: (path, folder) =>
      path.endsWith('.ts') && existsSync(join(folder, path)) ? readInlined(join(folder, path)) : null,
    writeFile: (_path, contents) => {
      wasm = contents;
    },
  });
  if (error) throw new Error(`kernels/${name}.ts: ${error.message}\n${stderr}`);
  return wasm;
}

/** Builds and test runs share the cache side by side, so none may see half a file. */
function writeWhole(path: string, contents: Uint8Array | string): void {
  const partial = join(cacheFolder, randomUUID());
  mkdirSync(cacheFolder, { recursive: true });
  writeFileSync(partial, contents);
  renameSync(partial, path);
}
