export type ShaderFlags = Readonly<Record<string, boolean>>;

/**
 * Applies lines of `#if FLAG`, `#if !FLAG`, `#else` and `#endif`. WGSL's own overrides cannot remove a
 * varying, an attribute or a target, and those are what a variant saves.
 */
function preprocess(source: string, flags: ShaderFlags): string {
  const conditions: boolean[] = [];
  const kept: string[] = [];
  for (const line of source.split('\n')) {
    const [, directive, negated, flag] = /^\s*#(if|else|endif)\s*(!?)(\w*)/.exec(line) ?? [];
    if (directive === 'if') {
      if (!(flag in flags)) throw new Error(`A shader tests the unknown flag ${flag}.`);
      conditions.push(flags[flag] !== (negated === '!'));
    } else if (directive === 'else') conditions.push(!conditions.pop());
    else if (directive === 'endif') conditions.pop();
    else if (!conditions.includes(false)) kept.push(line);
  }
  return kept.join('\n');
}

export function createShader(
  device: GPUDevice,
  label: string,
  sources: readonly string[],
  flags: ShaderFlags = {},
): GPUShaderModule {
  return device.createShaderModule({ label: `manyview ${label}`, code: preprocess(sources.join('\n'), flags) });
}

export function wgslConstants(constants: Readonly<Record<string, number>>): string {
  return Object.entries(constants)
    .map(([name, value]) => `const ${name} = ${value}u;`)
    .join('\n');
}

export type LayoutEntry = Omit<GPUBindGroupLayoutEntry, 'binding'>;

/** Numbers the entries in order, from binding 0. */
export function createBindGroupLayout(device: GPUDevice, entries: readonly LayoutEntry[]): GPUBindGroupLayout {
  return device.createBindGroupLayout({ entries: entries.map((entry, binding) => ({ binding, ...entry })) });
}

/** Binds the resources in order, from binding 0. */
export function createBindGroup(
  device: GPUDevice,
  label: string,
  layout: GPUBindGroupLayout,
  resources: readonly GPUBindingResource[],
): GPUBindGroup {
  const entries = resources.map((resource, binding) => ({ binding, resource }));
  return device.createBindGroup({ label: `manyview ${label}`, layout, entries });
}
