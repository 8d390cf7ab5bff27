/** Says "software" where it is, since such figures tell little about a GPU. */
export function describeAdapter(info: GPUAdapterInfo): string {
  const name = info.description || [info.vendor, info.architecture, info.device].filter(Boolean).join(' ');
  const software = info.isFallbackAdapter || /swiftshader|llvmpipe|basic render/i.test(`${name} ${info.architecture}`);
  return `${name || 'unnamed'}${software ? ' (software)' : ''}`;
}
