import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Plugin } from 'vite';

const PREFIX = 'virtual:decoder/';

/** A file of a loaders.gl package, by its path from `dist`. Its export map hides these. */
function read(name: string, path: string, encoding: BufferEncoding = 'utf8'): string {
  return readFileSync(join(dirname(createRequire(import.meta.url).resolve(`@loaders.gl/${name}`)), path), encoding);
}

/**
 * Emscripten's glue looks at these, and at `globalThis`, to find its host and read its own files. As parameters left
 * undefined, they make it run alike everywhere, and keep an application's bundler from taking it for CommonJS.
 */
const HOST_NAMES = ['process', 'require', 'module', 'exports', 'define', '__filename', '__dirname'];

const sources = {
  draco: {
    credit: 'Draco, Copyright The Draco Authors',
    package: 'draco',
    glue: 'libs/draco_wasm_wrapper.js',
    wasm: 'libs/draco_decoder.wasm',
    factory: 'DracoDecoderModule',
  },
  basis: {
    credit: 'Basis Universal, Copyright Binomial LLC',
    package: 'textures',
    glue: 'libs/basis_transcoder.js',
    wasm: 'libs/basis_transcoder.wasm',
    factory: 'BASIS',
  },
};

/**
 * Serves each Emscripten decoder as one ES module with its WebAssembly inside. An application's bundler then has no
 * asset to find, so the same lazy chunk works in Node, in pages and in workers, pre-bundled or not.
 */
export function decoders(): Plugin {
  return {
    name: 'decoders',
    resolveId: (id) => (id.startsWith(PREFIX) ? `\0${id}` : undefined),
    load(id): string | undefined {
      if (!id.startsWith(`\0${PREFIX}`)) return undefined;
      const source = sources[id.slice(PREFIX.length + 1) as keyof typeof sources];
      return [
        `/*! ${source.credit}. Apache License 2.0: see THIRD-PARTY.md. Wrapped to load as an ES module. */`,
        `function load(globalThis, ${HOST_NAMES.join(', ')}) {`,
        read(source.package, source.glue),
        `return ${source.factory};`,
        '}',
        'export const factory = (options) => load({ TextDecoder })(options);',
        `export const wasmBase64 = '${read(source.package, source.wasm, 'base64')}';`,
      ].join('\n');
    },
    generateBundle(): void {
      const notices = [
        '# Third-party code in this package',
        '## loaders.gl (its GLB and Radiance readers)',
        read('gltf', '../LICENSE'),
        '## Basis Universal (its transcoder, which includes the Zstandard decoder)',
        read('textures', 'libs/BASIS-NOTICE'),
        '## Draco (its decoder)',
        `${sources.draco.credit}. Licensed under the Apache License 2.0.`,
        '## The licence of Basis Universal and Draco',
        read('textures', 'libs/BASIS-LICENSE'),
      ];
      this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY.md', source: notices.join('\n\n') });
    },
  };
}
