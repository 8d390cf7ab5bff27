import source from '../../../shaders/occlusion.wgsl?raw';
import type { AmbientOcclusion } from '../../api/types.js';
import { BufferUsage, ShaderStage, TextureUsage } from '../../gpu/flags.js';
import { PROJECTION } from '../../gpu/layouts.js';
import { TILE } from '../../gpu/light-layouts.js';
import { createBindGroup, createBindGroupLayout, createShader } from '../../gpu/shader.js';
import { clamp } from '../../math/arrays.js';
import type { DrawContext } from '../context.js';
import { DEPTH_BUFFER_FORMAT, PassFormat } from '../pipelines/pass-format.js';
import type { TileGrid } from '../view/tile-grid.js';
import type { Drawing } from './drawing.js';
import { encodeView } from './encode-drawing.js';
import type { OccluderDepth } from './occluder-depth.js';
import type { PassTarget } from './render-targets.js';

const LABEL = 'ambient occlusion';
const DEPTH_ALONE = new PassFormat([], 1, false);
const BINDINGS = [
  ...Array(2).fill({ buffer: { type: 'storage' } }),
  ...Array(2).fill({ buffer: { type: 'read-only-storage' } }),
  { texture: { sampleType: 'depth' } },
  { sampler: { type: 'non-filtering' } },
  { storageTexture: { format: 'rgba8unorm' } },
].map((entry) => ({ ...entry, visibility: ShaderStage.COMPUTE }));

/**
 * Finds the ambient occlusion of an atlas before it is shaded, from a first drawing of its depth. So shaders darken
 * ambient light alone, before blending and tone mapping. All atlases of a sensor share the textures.
 */
export class OcclusionPass {
  /** The share of ambient light that reaches each pixel. */
  readonly visibility: GPUTexture;
  private readonly depthBuffer: GPUTexture;
  private readonly buffers: GPUBuffer[];
  private readonly sampler: GPUSampler;
  private readonly layout: GPUBindGroupLayout;
  private readonly constants: string;
  /** The workgroup counts of each entry point. */
  private readonly workgroups: Record<string, [number, number]>;

  constructor(
    private readonly context: DrawContext,
    { width, height, tileWidth, tileHeight, rows }: TileGrid,
    { radius, intensity }: Required<AmbientOcclusion>,
  ) {
    const { gpu } = context;
    const size = [width, height];
    const usage = TextureUsage.RENDER_ATTACHMENT | TextureUsage.TEXTURE_BINDING;
    this.depthBuffer = gpu.createTexture(LABEL, { format: DEPTH_BUFFER_FORMAT, size, usage });
    this.visibility = gpu.createTexture(LABEL, {
      format: 'rgba8unorm',
      size,
      usage: usage | TextureUsage.STORAGE_BINDING,
    });
    this.buffers = [1 + Math.ceil(width / 2) * Math.ceil(height / 2), width * height].map((words) =>
      gpu.createBuffer(LABEL, words * 4, BufferUsage.STORAGE | BufferUsage.COPY_DST),
    );
    this.sampler = gpu.device.createSampler();
    this.layout = createBindGroupLayout(gpu.device, BINDINGS);

    // The radius spans more pixels in a larger picture, which then shows the gaps between samples.
    const steps = clamp(Math.round(Math.sqrt(tileWidth * tileHeight) / 64), 3, 8);
    // Enough to fill a large GPU. Each takes its share of the pixels that show something.
    const listGroups = Math.min(Math.ceil((width * height) / 4096), 4096);
    this.constants = `const ATLAS_SIZE = vec2u(${size}); const TILE_SIZE = vec2u(${tileWidth}, ${tileHeight});
      const ATLAS_ROWS = ${rows}; const WORKGROUPS = ${listGroups}; const DIRECTIONS = ${steps + 1}; const STEPS = ${steps};
      const RADIUS = ${clamp(radius, 1e-15, 1e15)}f; const INTENSITY = ${Math.min(intensity, 1e15)}f;`;
    this.workgroups = {
      findBlocks: [Math.ceil(width / 16), Math.ceil(height / 16)],
      estimateAll: [listGroups, 1],
      blurAll: [listGroups, 1],
    };
  }

  /** Fills `visibility`. */
  encode(encoder: GPUCommandEncoder, drawing: Drawing, occluders: OccluderDepth, tiles: GPUBuffer): void {
    const { depthBuffer, layout, constants } = this;
    const { device } = this.context.gpu;
    const depths = depthBuffer.createView();
    const begin: PassTarget['begin'] = (_, { isFirst }) =>
      encoder.beginRenderPass({
        label: `manyview ${LABEL}`,
        colorAttachments: [],
        depthStencilAttachment: {
          view: depths,
          depthClearValue: 0,
          depthLoadOp: isFirst ? 'clear' : 'load',
          depthStoreOp: 'store',
        },
      });
    const target = { format: DEPTH_ALONE, depthBuffer, begin };
    encodeView(encoder, target, drawing, occluders, { clearColor: undefined, opaqueOnly: true });

    const view = this.visibility.createView();
    encoder.clearBuffer(this.buffers[0], 0, 4);
    encoder
      .beginRenderPass({ colorAttachments: [{ view, clearValue: [1, 0, 0, 0], loadOp: 'clear', storeOp: 'store' }] })
      .end();
    const buffers = [...this.buffers, tiles, drawing.buffers.projections.reserve(0)].map((buffer) => ({ buffer }));
    const pass = encoder.beginComputePass({ label: `manyview ${LABEL}` });
    pass.setBindGroup(0, createBindGroup(device, LABEL, layout, [...buffers, depths, this.sampler, view]));
    for (const [entryPoint, workgroups] of Object.entries(this.workgroups)) {
      const pipeline = this.context.pipelines.compute(`${entryPoint} ${constants}`, () => ({
        label: `manyview ${LABEL}`,
        layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
        compute: {
          module: createShader(device, LABEL, [constants, TILE.struct(), PROJECTION.struct(), source]),
          entryPoint,
        },
      }));
      pass.setPipeline(pipeline);
      pass.dispatchWorkgroups(...workgroups);
    }
    pass.end();
  }

  release(): void {
    for (const resource of [this.depthBuffer, this.visibility, ...this.buffers]) this.context.gpu.release(resource);
  }
}
