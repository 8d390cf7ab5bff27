/** `npm run test:platforms`: the same pictures on other implementations of WebGPU, and the package under other tools. */
import { fileURLToPath } from 'node:url';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import { sourcePlugins } from '../../build/plugins.js';
import { testOptions } from '../../vite.config.js';
import { installedFirefox } from './firefox/provider.js';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** The tests that draw through test/support/gpu.ts. Those named *.node.test.ts cannot run in a page. */
const FEATURES = ['test/{api,assets,draw,scene,sensor}/**/*.test.ts', 'test/platforms/variant.test.ts'];

function project(name: string, test: TestProjectInlineConfiguration['test']): TestProjectInlineConfiguration {
  const env = { MANYVIEW_TEST_PROJECT: name, ...test?.env };
  return { root, publicDir: false, plugins: sourcePlugins(), test: { ...testOptions, name, ...test, env } };
}

/** MANYVIEW_LAVAPIPE is the driver file of Mesa 25 or later, which .ci/lavapipe prints. */
function onLavapipe(name: string, env: Record<string, string>): TestProjectInlineConfiguration {
  const driver = process.env.MANYVIEW_LAVAPIPE ?? '';
  return project(name, {
    include: [...FEATURES, 'test/reference/node.test.ts'],
    isolate: false,
    env: { VK_DRIVER_FILES: driver, VK_ICD_FILENAMES: driver, MANYVIEW_ADAPTER: 'llvmpipe', ...env },
  });
}

const inFirefox: TestProjectInlineConfiguration = {
  ...project('firefox', {
    include: FEATURES,
    exclude: ['**/*.node.test.ts'],
    isolate: false,
    env: { MANYVIEW_TEST_AS_HARDWARE: '1' },
    browser: {
      enabled: true,
      headless: true,
      screenshotFailures: false,
      api: { host: '127.0.0.1' },
      provider: installedFirefox,
      instances: [{ browser: 'firefox' }],
    },
  }),
  resolve: { alias: [{ find: /^.*\/gpu-host\.js$/, replacement: `${root}test/platforms/firefox/gpu-host.ts` }] },
};

export default defineConfig({
  root,
  test: {
    maxWorkers: testOptions.maxWorkers,
    projects: [
      onLavapipe('lavapipe-traced', { MANYVIEW_TEST_TRACE_ABOVE: '0' }),
      onLavapipe('lavapipe-rasterised', { MANYVIEW_TEST_TRACE_ABOVE: 'Infinity', MANYVIEW_TEST_AS_HARDWARE: '1' }),
      inFirefox,
      project('drivers', { include: ['test/platforms/drivers/*.test.ts'] }),
      project('tools', {
        include: ['test/platforms/tools/*.test.ts'],
        testTimeout: 300_000,
        globalSetup: 'test/platforms/tools/install.ts',
      }),
    ],
  },
});
