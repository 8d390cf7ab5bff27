import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'vite';

const ID = 'virtual:cull-kernel';
const root = fileURLToPath(new URL('..', import.meta.url));

// No allocator and no checks: the host lays out the memory.
const FLAGS = '--enable simd --runtime stub -O3 --noAssert --outFile cull.wasm'.split(' ');

/** Compiles `kernels/cull.ts`, and serves the WebAssembly inside an ES module, so that no bundler has a file to find. */
export function kernels(): Plugin {
  return {
    name: 'kernels',
    resolveId: (id) => (id === ID ? `\0${ID}` : undefined),
    async load(id): Promise<string | undefined> {
      if (id !== `\0${ID}`) return undefined;
      const { main } = await import('assemblyscript/asc');
      let wasm: Uint8Array | string = '';
      const { error, stderr } = await main(['kernels/cull.ts', '--baseDir', root, ...FLAGS], {
        readFile: (name, folder) => {
          if (!name.endsWith('.ts')) return null;
          this.addWatchFile(join(folder, name));
          // A call costs more than most helpers do. TypeScript's tools would refuse this decorator in the source.
          return readFileSync(join(folder, name), 'utf8').replace(/^(export )?function /gm, '@inline $&');
        },
        writeFile: (_name, contents) => {
          wasm = contents;
        },
      });
      if (error) this.error(`${error.message}\n${stderr}`);
      return `export default '${Buffer.from(wasm).toString('base64')}';`;
    },
  };
}
