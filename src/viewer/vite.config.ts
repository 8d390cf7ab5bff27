import { delimiter } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig, type Plugin } from 'vite';
import { decoders } from '../../build/decoders.js';
import { kernels } from '../../build/kernels.js';
import { fileService } from '../cli/view/file-service.js';

const inCheckout = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Gives `npm run dev` the files of `manyview view`: those in MANYVIEW_FILES, or samples to try a shader on. */
const files: Plugin = {
  name: 'files',
  async configureServer({ middlewares, httpServer }): Promise<void> {
    const samples = ['robot', 'teapot', 'car', 'duck', 'rocket', 'plant'].map((name) =>
      inCheckout(`assets/models/${name}.glb`),
    );
    const paths = process.env.MANYVIEW_FILES?.split(delimiter).filter(Boolean) ?? samples;
    const service = await fileService(paths, {});
    middlewares.use(service.handle);
    httpServer?.once('close', service.close);
  },
};

export default defineConfig({
  root: inCheckout('src/viewer'),
  base: './',
  publicDir: false,
  plugins: [decoders(), kernels(), files],
  server: { host: '127.0.0.1' },
  build: {
    outDir: inCheckout('dist/viewer'),
    assetsDir: '',
    emptyOutDir: true,
    target: 'es2022',
    // The decoders are large, and load only when a file needs one.
    chunkSizeWarningLimit: 1500,
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
});
