import { existsSync, readdirSync } from 'node:fs';

export type AdapterKind = 'gpu' | 'software';

/** Without all of these, headless Chromium loses the device as soon as a canvas is presented. */
const software = [
  '--enable-features=Vulkan',
  '--use-webgpu-adapter=swiftshader',
  '--use-angle=swiftshader',
  '--use-vulkan=swiftshader',
  '--enable-unsafe-swiftshader',
];

const linuxGpu = ['--enable-features=Vulkan', '--use-angle=vulkan', '--disable-vulkan-surface'];

/**
 * The flags with which headless Chrome has WebGPU, for the `args` of Playwright or puppeteer.
 * By default they are for the GPU, or for software on a Linux machine that has none.
 */
export function chromeFlags(adapter: AdapterKind = adaptersToTry()[0]): string[] {
  const gpu = ['--enable-gpu', ...(process.platform === 'linux' ? linuxGpu : [])];
  // Chrome refuses to start its sandbox as root. Everyone else keeps it.
  const sandbox = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return ['--enable-unsafe-webgpu', ...(adapter === 'gpu' ? gpu : software), ...sandbox];
}

/** The preferences with which Firefox has WebGPU, for puppeteer's `extraPrefsFirefox`. */
export function firefoxPreferences(): Record<string, boolean> {
  return { 'dom.webgpu.enabled': true, 'gfx.webgpu.ignore-blocklist': true };
}

/** Puppeteer's `--disable-background-networking` leaves these services calling home. */
export const QUIET_CHROME = [
  '--disable-component-update',
  '--disable-domain-reliability',
  '--no-pings',
  '--disable-features=NetworkTimeServiceQuerying,AutofillServerCommunication',
  // These two have no off switch, so they get an address that is not on any network.
  '--component-updater=url-source=about:blank',
  '--gaia-config-contents={"urls":{"list_accounts_url":{"url":"about:blank"}}}',
];

/** Firefox takes this address to mean that there is no settings server, but a release build only with this variable. */
export const QUIET_FIREFOX = {
  preferences: { 'services.settings.server': 'data:,#remote-settings-dummy/v1' },
  env: { MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' },
};

/** Linux shows its GPUs as device files, which spares a machine without one a futile launch. */
export function adaptersToTry(): AdapterKind[] {
  const mayHaveGpu =
    process.platform !== 'linux' ||
    ['/dev/nvidiactl', '/dev/dxg'].some(existsSync) ||
    (existsSync('/dev/dri') && readdirSync('/dev/dri').some((name) => name.startsWith('renderD')));
  return mayHaveGpu ? ['gpu', 'software'] : ['software'];
}
