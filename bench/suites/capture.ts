/** Times `captureFrame` on 64 tiles of 128×128, from a finished draw to typed arrays in Node. */
import { join } from 'node:path';
import { captureFrame, launchBrowser } from 'manyview/testing';
import { createServer } from 'vite';
import { median, timed } from '../support/measure.js';
import { root } from '../support/paths.js';
import { quick, report } from '../support/report.js';

const cases = [
  { name: 'colour', outputs: ['color'], atMost: 1000 },
  { name: 'all five outputs', outputs: ['color', 'depth', 'instanceId', 'semanticId', 'normal'] },
];

const server = await createServer({
  root,
  configFile: false,
  cacheDir: join(root, 'out', 'capture-cache'),
  logLevel: 'error',
  optimizeDeps: { noDiscovery: true },
  server: { host: '127.0.0.1', port: 0, hmr: false, watch: null },
});
await server.listen();
const browser = await launchBrowser();
try {
  const page = await browser.newPage();
  // Any document of the server's origin will do.
  await page.goto(`${server.resolvedUrls?.local[0]}LICENSE`);
  const figures = [];
  for (const { name, outputs, atMost } of cases) {
    await page.evaluate(`(async () => {
      const { createRenderer } = await import('/dist/index.js');
      window.renderer?.destroy();
      window.renderer = await createRenderer({ sceneCount: 64, tileSize: [128, 128], outputs: ${JSON.stringify(outputs)} });
    })()`);
    const times: number[] = [];
    for (let round = 0; round < (quick ? 2 : 7); round++) {
      await page.evaluate('renderer.draw(), renderer.device.queue.onSubmittedWorkDone()');
      times.push(await timed(() => captureFrame(page, 'renderer')));
    }
    figures.push({ name: `capturing ${name}`, value: median(times), unit: 'ms', atMost });
  }
  const adapter = await page.evaluate(
    `[renderer.device.adapterInfo.vendor, renderer.device.adapterInfo.architecture].join(' ')`,
  );
  const title = 'captureFrame on 64 tiles of 128×128, beyond the draw';
  report('capture', { title, adapter: `${adapter}, ${await browser.version()}`, figures });
} finally {
  await browser.close();
  await server.close();
}
