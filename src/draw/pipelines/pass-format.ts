import type { Output } from '../../api/types.js';
import { type ShaderFlags, wgslConstants } from '../../gpu/shader.js';

export const DEPTH_BUFFER_FORMAT: GPUTextureFormat = 'depth32float';

const FLAG_NAMES = {
  color: 'COLOR',
  depth: 'DEPTH',
  instanceId: 'INSTANCE_ID',
  semanticId: 'SEMANTIC_ID',
  normal: 'NORMAL',
} as const satisfies Record<Output, string>;

export const OUTPUTS = Object.keys(FLAG_NAMES) as Output[];

/** The attachments of a render pass. One with no outputs draws depth alone. */
export class PassFormat {
  readonly key: string;

  constructor(
    readonly outputs: readonly Output[],
    readonly samples: number,
    readonly srgb: boolean,
    readonly isShadowMap = false,
  ) {
    this.key = `${outputs} x${samples}`;
  }

  get hasColor(): boolean {
    return this.outputs.includes('color');
  }

  /** Whether the pass records what is there, and not only how that looks. */
  get hasGeometry(): boolean {
    return !this.hasColor || this.outputs.length > 1;
  }

  formatOf(output: Output): GPUTextureFormat {
    if (output !== 'color') return 'r32uint';
    return this.srgb ? 'rgba8unorm-srgb' : 'rgba8unorm';
  }

  /** For `shaders/targets.wgsl`. */
  wgslLocations(): string {
    return wgslConstants(Object.fromEntries(this.outputs.map((output, i) => [`${FLAG_NAMES[output]}_TARGET`, i])));
  }
}

/** For `shaders/targets.wgsl`. */
export function targetFlags(written: readonly Output[]): ShaderFlags {
  const flags = OUTPUTS.map((output) => [FLAG_NAMES[output], written.includes(output)]);
  return { ...Object.fromEntries(flags), TARGETS: written.length > 0, WRITES_DEPTH: false };
}
