import tilePassSource from '../../shaders/tile-pass.wgsl?raw';
import type { TileGrid } from '../draw/view/tile-grid.js';
import { RecordLayout } from '../gpu/record.js';
import { createBindGroup, createShader, type ShaderFlags, wgslConstants } from '../gpu/shader.js';
import { Stream } from '../gpu/stream.js';
import type { StreamBuffer } from '../gpu/stream-buffer.js';
import { cached } from '../math/cached.js';
import { rawFormat, rawView } from './atlases.js';

const TILE_QUAD = new RecordLayout('TileQuad', {
  /** The tile's top-left pixel. */
  corner: 'vec2u',
  /** The clear colour's bytes, premultiplied and straight. */
  background: 'u32',
  clearColor: 'u32',
  showsMap: 'u32',
});

interface TileShader {
  label: string;
  /** The WGSL of the fragment stage, which is put after `shaders/tile-pass.wgsl`. */
  sources: string[];
  flags: ShaderFlags & { SRGB: boolean };
  /** The resources of bind group 0, in order. */
  resources: GPUBindingResource[];
}

/** Runs a fragment shader over some tiles of an atlas, and leaves the others as they are. */
export class TilePass {
  private readonly quads = new Stream(TILE_QUAD.words);
  private readonly views = new Map<GPUTexture, GPUTextureView>();
  private readonly pipeline: GPURenderPipeline;
  private readonly group: GPUBindGroup;

  /** @param targets The targets of any one atlas, for their formats. */
  constructor(
    device: GPUDevice,
    private readonly grid: TileGrid,
    { label, sources, flags, resources }: TileShader,
    targets: readonly GPUTexture[],
  ) {
    const { tileWidth: TILE_WIDTH, tileHeight: TILE_HEIGHT, width: ATLAS_WIDTH, height: ATLAS_HEIGHT } = grid;
    const constants = wgslConstants({ TILE_WIDTH, TILE_HEIGHT, ATLAS_WIDTH, ATLAS_HEIGHT });
    const module = createShader(
      device,
      label,
      [constants, TILE_QUAD.inputStruct(TILE_QUAD.fields, 0), tilePassSource, ...sources],
      flags,
    );
    this.pipeline = device.createRenderPipeline({
      label: `manyview ${label}`,
      layout: 'auto',
      vertex: { module, buffers: [TILE_QUAD.bufferLayout(TILE_QUAD.fields, 0, 'instance')] },
      primitive: { topology: 'triangle-strip' },
      fragment: { module, targets: targets.map((texture) => ({ format: rawFormat(texture) })) },
    });
    this.group = createBindGroup(device, label, this.pipeline.getBindGroupLayout(0), resources);
  }

  /** Adds a tile to the next `encode`. The shader gets its place among the added ones as `slot`. */
  add(tile: number, background: number, clearColor: number, showsMap = false): void {
    const at = this.quads.append();
    const { words } = this.quads;
    const { offsets } = TILE_QUAD;
    words[at + offsets.corner] = this.grid.left(tile);
    words[at + offsets.corner + 1] = this.grid.top(tile);
    words[at + offsets.background] = background;
    words[at + offsets.clearColor] = clearColor;
    words[at + offsets.showsMap] = Number(showsMap);
  }

  encode(encoder: GPUCommandEncoder, targets: readonly GPUTexture[], buffer: StreamBuffer): void {
    const pass = encoder.beginRenderPass({
      label: this.pipeline.label,
      colorAttachments: targets.map((texture) => ({
        view: cached(this.views, texture, () => rawView(texture)),
        loadOp: 'load',
        storeOp: 'store',
      })),
    });
    pass.setPipeline(this.pipeline);
    pass.setBindGroup(0, this.group);
    pass.setVertexBuffer(0, buffer.write(this.quads));
    pass.draw(4, this.quads.count);
    pass.end();
    this.quads.count = 0;
  }
}
