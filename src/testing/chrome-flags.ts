import { existsSync, readdirSync } from 'node:fs';

export type Backend = 'gpu' | 'software';

/** Puppeteer's `--disable-background-networking` leaves these services calling home. */
const quiet = [
  '--disable-component-update',
  '--disable-domain-reliability',
  '--no-pings',
  '--disable-features=NetworkTimeServiceQuerying,AutofillServerCommunication',
  // These two have no off switch, so they get an address that is not on any network.
  '--component-updater=url-source=about:blank',
  '--gaia-config-contents={"urls":{"list_accounts_url":{"url":"about:blank"}}}',
];

/** Without all of these, headless Chromium loses the device as soon as a canvas is presented. */
const software = [
  '--enable-features=Vulkan',
  '--use-webgpu-adapter=swiftshader',
  '--use-angle=swiftshader',
  '--use-vulkan=swiftshader',
  '--enable-unsafe-swiftshader',
];

const linuxGpu = ['--enable-features=Vulkan', '--use-angle=vulkan', '--disable-vulkan-surface'];

export function chromeFlags(backend: Backend): string[] {
  const gpu = ['--enable-gpu', ...(process.platform === 'linux' ? linuxGpu : [])];
  // Chrome refuses to start its sandbox as root. Everyone else keeps it.
  const sandbox = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return ['--enable-unsafe-webgpu', ...(backend === 'gpu' ? gpu : software), ...quiet, ...sandbox];
}

/** Linux shows its GPUs as device files, which spares a machine without one a futile launch. */
export function backendsToTry(): Backend[] {
  const mayHaveGpu =
    process.platform !== 'linux' ||
    ['/dev/nvidiactl', '/dev/dxg'].some(existsSync) ||
    (existsSync('/dev/dri') && readdirSync('/dev/dri').some((name) => name.startsWith('renderD')));
  return mayHaveGpu ? ['gpu', 'software'] : ['software'];
}
