import { isAbsolute } from 'node:path';
import { defineConfig } from 'vitest/config';
import { decoders } from './build/decoders.js';
import { kernels } from './build/kernels.js';
import { shaders } from './build/shaders.js';

const modules = ['node', 'shapes', 'robots', 'mujoco', 'habitat', 'replay', 'testing'];
const entries = ['index', ...modules.map((name) => `${name}/index`), 'cli/main'];

// Of loaders.gl we use a GLB reader and two decoders. Bundling those spares users the other 58 MB.
const isBundled = (id: string): boolean =>
  /^(\.|\0|src\/|virtual:|@(loaders|math|probe)\.gl\/)/.test(id) || isAbsolute(id);

export default defineConfig({
  publicDir: false,
  plugins: [decoders(), kernels(), shaders()],
  build: {
    target: 'es2022',
    minify: false,
    lib: {
      entry: Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`])),
      formats: ['es'],
    },
    rolldownOptions: {
      external: (id) => !isBundled(id),
      // Compiling the kernel takes most of a build, and need not be reported each time.
      checks: { bundlerTimings: false },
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
    // On rare occasions Chrome loses the promise of a `page.evaluate`. No other failure gets a second try.
    retry: { count: 1, condition: /Promise was collected/ },
  },
});
