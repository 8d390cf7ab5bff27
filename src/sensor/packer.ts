import packSource from '../../shaders/pack.wgsl?raw';
import packingSource from '../../shaders/packing.wgsl?raw';
import { formatBytes } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { Output } from '../api/types.js';
import { targetFlags } from '../draw/pipelines/pass-format.js';
import { BufferUsage } from '../gpu/flags.js';
import type { Gpu } from '../gpu/gpu.js';
import { createBindGroup, createShader, wgslConstants } from '../gpu/shader.js';
import { cached } from '../math/cached.js';
import type { AtlasLayout } from './atlas-layout.js';
import { type Atlases, rawView } from './atlases.js';

const GROUP_SIDE = 16;
/** WebGPU's rule for rows in a copy out of a texture. */
const ROW_ALIGNMENT = 256;
const { STORAGE, UNIFORM, COPY_SRC, COPY_DST } = BufferUsage;

/** Turns atlases into `[scene][row][column][channel]`, on the GPU. */
export class Packer {
  private readonly tensors = new Map<Output, GPUBuffer>();
  private readonly pipelines = new Map<Output, GPUComputePipeline>();
  private readonly groups = new Map<GPUTexture, GPUBindGroup>();
  private shape?: GPUBuffer;
  private scratch?: GPUBuffer;

  constructor(
    private readonly gpu: Gpu,
    private readonly layout: AtlasLayout,
    private readonly atlases: Atlases,
    private readonly outputs: readonly Output[],
  ) {}

  /** The buffer that holds all scenes of an output. */
  tensor(output: Output): GPUBuffer {
    return cached(this.tensors, output, () => {
      const bytes = this.layout.sceneCount * this.layout.tileBytes(output);
      const limit = this.gpu.device.limits.maxBufferSize;
      if (bytes <= limit) return this.gpu.createBuffer(`packed ${output}`, bytes, STORAGE | COPY_SRC | COPY_DST);
      const need = `Packing ${output} needs one buffer of ${formatBytes(bytes)}, and the device allows ${formatBytes(limit)}.`;
      throw new ManyviewError('limit-exceeded', `${need} Use read(), or fewer or smaller scenes.`);
    });
  }

  /** Writes one atlas's scenes to `buffer`, from `offset` on. */
  encode(encoder: GPUCommandEncoder, atlas: number, output: Output, buffer: GPUBuffer, offset: number): void {
    const { layout } = this;
    const { tileWidth, tileHeight, rows, columns, height } = layout.grid;
    const texture = this.atlases.all[atlas].textures[output];
    const scenes = layout.scenesIn(atlas);
    const tileBytes = layout.tileBytes(output);

    // At the usual widths a column of tiles is packed as it stands, and the copy engine does it all.
    if (output !== 'normal' && (tileWidth * 4) % ROW_ALIGNMENT === 0) {
      for (let tile = 0; tile < scenes; tile += rows) {
        encoder.copyTextureToBuffer(
          { texture, origin: [layout.grid.left(tile), 0] },
          { buffer, offset: offset + tile * tileBytes, bytesPerRow: tileWidth * 4 },
          [tileWidth, Math.min(rows, scenes - tile) * tileHeight],
        );
      }
      return;
    }

    const scratchBytes = columns * rows * Math.max(...this.outputs.map((each) => layout.tileBytes(each)));
    this.scratch ??= this.gpu.createBuffer('packing', scratchBytes, STORAGE | COPY_SRC);
    const pipeline = cached(this.pipelines, output, () => this.createPipeline(output));
    const pass = encoder.beginComputePass({ label: `manyview pack ${output}` });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, this.bindGroup(pipeline, texture, this.scratch));
    pass.dispatchWorkgroups(Math.ceil(tileWidth / GROUP_SIDE), Math.ceil(height / GROUP_SIDE), columns);
    pass.end();
    encoder.copyBufferToBuffer(this.scratch, 0, buffer, offset, scenes * tileBytes);
  }

  release(): void {
    for (const buffer of [...this.tensors.values(), this.shape, this.scratch]) this.gpu.release(buffer);
  }

  private createPipeline(output: Output): GPUComputePipeline {
    const { device } = this.gpu;
    const sources = [wgslConstants({ GROUP_SIDE }), packingSource, packSource];
    const module = createShader(device, 'pack', sources, targetFlags([output]));
    return device.createComputePipeline({ label: `manyview pack ${output}`, layout: 'auto', compute: { module } });
  }

  private bindGroup(pipeline: GPUComputePipeline, texture: GPUTexture, scratch: GPUBuffer): GPUBindGroup {
    return cached(this.groups, texture, () => {
      const { device } = this.gpu;
      const { tileWidth, tileHeight, rows } = this.layout.grid;
      this.shape ??= this.gpu.createBuffer('tile shape', 16, UNIFORM | COPY_DST);
      device.queue.writeBuffer(this.shape, 0, Uint32Array.of(tileWidth, tileHeight, rows));
      const resources = [{ buffer: this.shape }, rawView(texture), { buffer: scratch }];
      return createBindGroup(device, 'pack', pipeline.getBindGroupLayout(0), resources);
    });
  }
}
