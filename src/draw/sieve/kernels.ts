import sieveSource from '../../../shaders/sieve.wgsl?raw';
import groupsSource from '../../../shaders/sieve-groups.wgsl?raw';
import { ShaderStage } from '../../gpu/flags.js';
import { INSTANCE, SIEVE, SIEVE_COUNTS, SIEVE_DRAW, SIEVE_JOB, type VertexLayout } from '../../gpu/layouts.js';
import { createShader, wgslConstants } from '../../gpu/shader.js';
import { cached } from '../../math/cached.js';

/** What the sieve's kernels share with the vertex shader that draws after them. */
export function sieveDeclarations(): string[] {
  return [wgslConstants(SIEVE), SIEVE_COUNTS.struct(), SIEVE_JOB.struct(), groupsSource];
}

const CLIP_ROWS = ['clipX', 'clipY', 'clipW'] as const;
const WRITTEN_BINDINGS = [2, 3, 6];

type Kernels = Record<'test' | 'scan' | 'list', GPUComputePipeline>;

/** The pipelines of `shaders/sieve.wgsl`, made on first use. */
export class SieveKernels {
  readonly layout: GPUBindGroupLayout;
  private readonly bySampling = new Map<boolean, Kernels>();

  constructor(private readonly device: GPUDevice) {
    const entries = Array.from({ length: 7 }, (_, binding): GPUBindGroupLayoutEntry => {
      const type = WRITTEN_BINDINGS.includes(binding) ? 'storage' : 'read-only-storage';
      return { binding, visibility: ShaderStage.COMPUTE, buffer: { type } };
    });
    this.layout = device.createBindGroupLayout({ entries });
  }

  /** @param vertex The same in every call, as all rigid meshes of a renderer share it. */
  get(vertex: VertexLayout, multisampled: boolean): Kernels {
    return cached(this.bySampling, multisampled, () => {
      const { device } = this;
      const sources = [
        ...sieveDeclarations(),
        SIEVE_DRAW.struct(),
        vertex.inputStruct(['position'], 0),
        vertex.pullFunction(['position'], 'vertexWords', 'u32'),
        INSTANCE.inputStruct(CLIP_ROWS, 0),
        INSTANCE.pullFunction(CLIP_ROWS, 'instanceWords', 'vec4u'),
        sieveSource,
      ];
      const module = createShader(device, 'sieve', sources, { MULTISAMPLED: multisampled });
      const layout = device.createPipelineLayout({ bindGroupLayouts: [this.layout] });
      const create = (entryPoint: string): GPUComputePipeline =>
        device.createComputePipeline({
          label: `manyview sieve ${entryPoint}`,
          layout,
          compute: { module, entryPoint },
        });
      return { test: create('test'), scan: create('scan'), list: create('list') };
    });
  }
}
