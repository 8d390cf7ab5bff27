/** Says why a browser, or a runtime like one, has no device to give, and what to do about it there. */

/** Browsers by their mark in the user agent. The order matters: each carries the marks of the later ones too. */
const BROWSERS = [
  ['Deno/', 'Deno', "Install your GPU's driver"],
  ['Firefox/', 'Firefox', 'See about:support, and dom.webgpu.enabled in about:config'],
  ['Edg/', 'Edge', 'See edge://gpu'],
  ['Chrome/', 'Chrome', 'See chrome://gpu'],
  ['Safari/', 'Safari', 'WebGPU needs version 26'],
];

function identifyBrowser(): { name: string; remedy: string } {
  const agent = globalThis.navigator?.userAgent ?? '';
  const [, name = 'This browser', remedy = 'Use a current Chrome, Edge, Firefox or Safari'] =
    BROWSERS.find(([mark]) => agent.includes(mark)) ?? [];
  return { name, remedy };
}

export function whyNoWebGpu(): string {
  const { name, remedy } = identifyBrowser();
  if (name === 'Deno') return 'Deno has no navigator.gpu here. Run it with --unstable-webgpu.';
  if (globalThis.isSecureContext === undefined) {
    return 'There is no navigator.gpu here. In Node, import from "manyview/node", or pass a device.';
  }
  return globalThis.isSecureContext
    ? `${name} has no WebGPU here (navigator.gpu is missing). ${remedy}.`
    : 'WebGPU needs a secure context. Serve the page from localhost or over HTTPS.';
}

export async function whyNoAdapter(gpu: GPU): Promise<string> {
  const { name, remedy } = identifyBrowser();
  const reason = (await gpu.requestAdapter({ featureLevel: 'compatibility' }).catch(() => null))
    ? 'offers this GPU in compatibility mode only, and manyview needs core WebGPU'
    : 'has WebGPU but offers no adapter: the GPU is absent, blocklisted or turned off';
  return `${name} ${reason}. ${remedy}. In tests, launchBrowser of manyview/testing falls back to software.`;
}
