/** Builds `dist/standalone`: the browser's entry points with their dependencies inside, for pages with no bundler. */
import { defineConfig } from 'vite';
import { BROWSER_MODULES } from './entries.js';
import { sourcePlugins } from './plugins.js';

export default defineConfig({
  publicDir: false,
  plugins: sourcePlugins(),
  build: {
    target: 'es2022',
    outDir: 'dist/standalone',
    license: { fileName: 'LICENSES.md' },
    lib: {
      entry: {
        manyview: 'src/index.ts',
        ...Object.fromEntries(BROWSER_MODULES.map((name) => [name, `src/${name}/index.ts`])),
      },
      formats: ['es'],
    },
    rolldownOptions: {
      checks: { bundlerTimings: false },
      // Vite leaves a library's white space to the user's bundler, and here there is none.
      output: { minify: true, chunkFileNames: 'chunks/[name]-[hash].js' },
    },
  },
});
