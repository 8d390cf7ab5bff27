import type { Shading } from '../../api/types.js';
import type { Batch } from '../../assets/mesh.js';
import { createShader } from '../../gpu/shader.js';
import { cached } from '../../math/cached.js';
import type { Bindings } from './bindings.js';
import { meshShader } from './mesh-shader.js';
import { DEPTH_BUFFER_FORMAT, type PassFormat } from './pass-format.js';
import { cullModeOf, meshFlags, Variant, writtenOutputs } from './variants.js';

const TOPOLOGIES = { triangles: 'triangle-list', lines: 'line-list', points: 'point-list' } as const;
const ALL_CHANNELS = 0xf;

const OVER: GPUBlendState = {
  color: { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' },
  alpha: { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' },
};

/** What a rehearsal gets for a pipeline that is still compiling. Its encoder ignores it. */
const COMPILING = {} as GPURenderPipeline & GPUComputePipeline;

/** Makes each pipeline on first use, or ahead of that in a rehearsal. Batches that differ only in bindings share one. */
export class Pipelines {
  private readonly byKey = new Map<string, GPURenderPipeline | GPUComputePipeline>();
  /** Pipelines that differ only in culling or winding share a shader. */
  private readonly modules = new Map<string, GPUShaderModule>();
  /** The quick way to a mesh's pipeline, by variant. */
  private readonly byBatch = new WeakMap<PassFormat, WeakMap<Batch, Map<number, GPURenderPipeline>>>();
  /** Set during a rehearsal: what has begun to compile, by key. */
  private compiling?: Map<string, Promise<unknown>>;

  constructor(
    private readonly device: GPUDevice,
    private readonly bindings: Bindings,
    private readonly shading: Shading,
  ) {}

  /** Runs `encode`, which must record into no real encoder, and compiles off the thread each pipeline that it asks for. */
  async rehearse(encode: () => void): Promise<void> {
    const compiling = new Map<string, Promise<unknown>>();
    this.compiling = compiling;
    try {
      encode();
    } finally {
      this.compiling = undefined;
    }
    // A pipeline that fails here fails again in the draw that needs it, which reports it.
    await Promise.allSettled(compiling.values());
  }

  /** @param describe Has to give an explicit layout for any bindings, since a rehearsal has no pipeline to ask. */
  render(key: string, describe: () => GPURenderPipelineDescriptor): GPURenderPipeline {
    const { device } = this;
    return this.find(
      key,
      () => device.createRenderPipeline(describe()),
      () => device.createRenderPipelineAsync(describe()),
    );
  }

  compute(key: string, describe: () => GPUComputePipelineDescriptor): GPUComputePipeline {
    const { device } = this;
    return this.find(
      key,
      () => device.createComputePipeline(describe()),
      () => device.createComputePipelineAsync(describe()),
    );
  }

  mesh(batch: Batch, pass: PassFormat, variant: number): GPURenderPipeline {
    return this.byBatch.get(pass)?.get(batch)?.get(variant) ?? this.findMesh(batch, pass, variant);
  }

  private find<P extends GPURenderPipeline | GPUComputePipeline>(
    key: string,
    now: () => P,
    later: () => Promise<P>,
  ): P {
    const { byKey, compiling } = this;
    if (!compiling || byKey.has(key)) return cached(byKey, key, now) as P;
    cached(compiling, key, async () => {
      const pipeline = await later();
      cached(byKey, key, () => pipeline);
    });
    return COMPILING as P;
  }

  private findMesh(batch: Batch, pass: PassFormat, variant: number): GPURenderPipeline {
    const needed = meshFlags(batch, pass, variant, this.shading);
    const MIRRORED_SAMPLES = needed.PER_SAMPLE && this.device.adapterInfo?.architecture === 'swiftshader';
    const flags: typeof needed = { ...needed, MIRRORED_SAMPLES };
    const primitive: GPUPrimitiveState = {
      topology: TOPOLOGIES[batch.topology],
      cullMode: flags.TRACED ? 'none' : cullModeOf(batch, pass, variant),
      frontFace: variant & Variant.MIRRORED ? 'cw' : 'ccw',
    };
    const on = Object.keys(flags).filter((flag) => flags[flag]);
    const shaderKey = [pass.key, batch.layout.words, on].join(' ');
    const key = `${shaderKey} ${Object.values(primitive)}`;

    const pipeline = this.render(key, () => {
      const { sources, buffers } = meshShader(batch, pass, flags);
      const module = cached(this.modules, shaderKey, () => createShader(this.device, shaderKey, sources, flags));
      const written = writtenOutputs(batch, pass, variant);
      const targets = pass.outputs.map((output) => ({
        format: pass.formatOf(output),
        writeMask: written.includes(output) ? ALL_CHANNELS : 0,
        blend: flags.BLEND && output === 'color' ? OVER : undefined,
      }));
      return {
        label: `manyview ${key}`,
        layout: this.bindings.pipelineLayout,
        vertex: { module, buffers },
        primitive,
        depthStencil: { format: DEPTH_BUFFER_FORMAT, depthWriteEnabled: !flags.BLEND, depthCompare: 'greater-equal' },
        multisample: { count: pass.samples },
        fragment: flags.TARGETS || flags.ALPHA || flags.CUTS_TO_TILE ? { module, targets } : undefined,
      };
    });
    if (pipeline === COMPILING) return pipeline;
    const batches = cached(this.byBatch, pass, () => new WeakMap<Batch, Map<number, GPURenderPipeline>>());
    cached(batches, batch, () => new Map()).set(variant, pipeline);
    return pipeline;
  }
}
