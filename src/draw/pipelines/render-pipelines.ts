import backgroundSource from '../../../shaders/background.wgsl?raw';
import targetsSource from '../../../shaders/targets.wgsl?raw';
import type { Shading } from '../../api/types.js';
import type { Batch } from '../../assets/mesh.js';
import { BACKGROUND } from '../../gpu/layouts.js';
import { createShader } from '../../gpu/shader.js';
import { cached } from '../../math/cached.js';
import { cullsBackFaces } from '../cull/draw-items.js';
import type { Bindings } from './bindings.js';
import { meshFlags, meshShader, Variant, writtenOutputs } from './mesh-shader.js';
import { DEPTH_BUFFER_FORMAT, type PassFormat, targetFlags } from './pass-format.js';

const TOPOLOGIES = { triangles: 'triangle-list', lines: 'line-list', points: 'point-list' } as const;
const ALL_CHANNELS = 0xf;

const OVER: GPUBlendState = {
  color: { srcFactor: 'src-alpha', dstFactor: 'one-minus-src-alpha' },
  alpha: { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' },
};

/** Makes each pipeline on first use. Batches that differ only in their bindings share one. */
export class Pipelines {
  private readonly byState = new Map<string, GPURenderPipeline>();
  /** The quick way to the same, by variant. */
  private readonly byBatch = new WeakMap<PassFormat, WeakMap<Batch, GPURenderPipeline[]>>();

  constructor(
    private readonly device: GPUDevice,
    private readonly bindings: Bindings,
    private readonly shading: Shading,
  ) {}

  mesh(batch: Batch, pass: PassFormat, variant: number): GPURenderPipeline {
    return this.byBatch.get(pass)?.get(batch)?.[variant] ?? this.findMesh(batch, pass, variant);
  }

  background(pass: PassFormat): GPURenderPipeline {
    return cached(this.byState, `background ${pass.key}`, () => {
      const input = BACKGROUND.inputStruct(BACKGROUND.fields, 0);
      const sources = [input, pass.wgslLocations(), targetsSource, backgroundSource];
      const module = createShader(this.device, 'background', sources, targetFlags(pass.outputs));
      return this.device.createRenderPipeline({
        label: 'manyview background',
        layout: 'auto',
        vertex: { module, buffers: [BACKGROUND.bufferLayout(BACKGROUND.fields, 0, 'instance')] },
        primitive: { topology: 'triangle-strip' },
        depthStencil: { format: DEPTH_BUFFER_FORMAT, depthWriteEnabled: false, depthCompare: 'always' },
        multisample: { count: pass.samples },
        fragment: { module, targets: pass.outputs.map((output) => ({ format: pass.formatOf(output) })) },
      });
    });
  }

  private findMesh(batch: Batch, pass: PassFormat, variant: number): GPURenderPipeline {
    const flags = meshFlags(batch, pass, variant, this.shading);
    const primitive: GPUPrimitiveState = {
      topology: TOPOLOGIES[batch.topology],
      cullMode: cullsBackFaces(batch, variant, pass.outputs.length === 0) ? 'back' : 'none',
      frontFace: variant & Variant.MIRRORED ? 'cw' : 'ccw',
    };
    const key = [pass.key, Object.values(primitive), Object.keys(flags).filter((flag) => flags[flag])].join(' ');

    const pipeline = cached(this.byState, key, () => {
      const { sources, buffers } = meshShader(batch, pass, flags);
      const module = createShader(this.device, key, sources, flags);
      const written = writtenOutputs(batch, pass, variant);
      const targets = pass.outputs.map((output) => ({
        format: pass.formatOf(output),
        writeMask: written.includes(output) ? ALL_CHANNELS : 0,
        blend: flags.BLEND && output === 'color' ? OVER : undefined,
      }));
      return this.device.createRenderPipeline({
        label: `manyview ${key}`,
        layout: this.bindings.pipelineLayout,
        vertex: { module, buffers },
        primitive,
        depthStencil: { format: DEPTH_BUFFER_FORMAT, depthWriteEnabled: !flags.BLEND, depthCompare: 'greater-equal' },
        multisample: { count: pass.samples },
        fragment: flags.TARGETS || flags.ALPHA ? { module, targets } : undefined,
      });
    });
    const batches = cached(this.byBatch, pass, () => new WeakMap<Batch, GPURenderPipeline[]>());
    cached(batches, batch, (): GPURenderPipeline[] => [])[variant] = pipeline;
    return pipeline;
  }
}
