import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { defineConfig } from 'vitest/config';

const entries = ['index', 'node/index', 'replay/index', 'testing/index', 'cli/main'];

export default defineConfig({
  publicDir: false,
  build: {
    target: 'es2022',
    minify: false,
    lib: {
      entry: Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`]).filter(([, path]) => existsSync(path))),
      formats: ['es'],
    },
    rolldownOptions: {
      external: (id) => !id.startsWith('.') && !id.startsWith('\0') && !isAbsolute(id) && !id.startsWith('src/'),
      output: { chunkFileNames: 'chunks/[name]-[hash].js' },
    },
  },
  test: {
    include: ['test/**/*.test.ts'],
    // Dawn is a native addon with threads of its own, and wants a process to itself.
    pool: 'forks',
    // A software adapter compiles each pipeline on the CPU.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
