import { availableParallelism } from 'node:os';
import { isAbsolute } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BROWSER_MODULES, NODE_MODULES } from './build/entries.js';
import { sourcePlugins } from './build/plugins.js';

const entries = ['index', ...[...BROWSER_MODULES, ...NODE_MODULES].map((name) => `${name}/index`), 'cli/main'];

// Bundling the little that we use of loaders.gl spares users the other 58 MB.
const isBundled = (id: string): boolean =>
  /^(\.|\0|src\/|virtual:|@(loaders|math|probe)\.gl\/)/.test(id) || isAbsolute(id);

/** These leave the process as they found it, so their files can share one, and load the source once. */
const LIBRARY_TESTS = 'api,assets,draw,habitat,mujoco,reference,replay,robots,scene,sensor,shapes';
// The platform tests only say here why they skip. CI allows no skip, and runs them by their own configuration.
const apart = [...LIBRARY_TESTS.split(','), ...(process.env.MANYVIEW_REQUIRE_ALL ? ['platforms'] : [])];

export const testOptions = {
  setupFiles: 'test/support/setup.ts',
  // Dawn is a native addon with threads of its own, and wants a process to itself.
  pool: 'forks',
  // Vitest leaves a core idle, which on two cores is half of them.
  maxWorkers: Math.max(2, availableParallelism() - 1),
  // A software adapter compiles each pipeline on the CPU.
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  publicDir: false,
  plugins: sourcePlugins(),
  build: {
    target: 'es2022',
    minify: false,
    lib: {
      entry: Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`])),
      formats: ['es'],
    },
    rolldownOptions: {
      external: (id) => !isBundled(id),
      // Compiling a kernel takes most of a first build, and need not be reported.
      checks: { bundlerTimings: false },
      output: {
        chunkFileNames: 'chunks/[name]-[hash].js',
        // Left alone, each helper that the core shares with a lazy reader becomes a download of its own.
        codeSplitting: { groups: [{ name: 'core', test: /[\\/]src[\\/]renderer\.ts$/ }] },
      },
    },
  },
  test: {
    ...testOptions,
    projects: [
      { extends: true, test: { name: 'library', include: [`test/{${LIBRARY_TESTS}}/**/*.test.ts`], isolate: false } },
      { extends: true, test: { name: 'programs', include: [`test/!(${apart.join('|')})/**/*.test.ts`] } },
    ],
  },
});
