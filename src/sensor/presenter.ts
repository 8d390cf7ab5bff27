import packingSource from '../../shaders/packing.wgsl?raw';
import presentSource from '../../shaders/present.wgsl?raw';
import { ManyviewError } from '../api/errors.js';
import type { Output } from '../api/types.js';
import { targetFlags } from '../draw/pipelines/pass-format.js';
import { BufferUsage } from '../gpu/flags.js';
import type { Gpu } from '../gpu/gpu.js';
import { RecordLayout } from '../gpu/record.js';
import { createBindGroup, createShader } from '../gpu/shader.js';
import { cached } from '../math/cached.js';
import type { AtlasLayout } from './atlas-layout.js';
import { type Atlases, rawView } from './atlases.js';

type Canvas = HTMLCanvasElement | OffscreenCanvas;

const GRID = new RecordLayout(
  'Grid',
  {
    /** The grid's size, as a share of the canvas. */
    size: 'vec2f',
    count: 'vec2u',
    tileSize: 'vec2u',
    atlasRows: 'u32',
    tilesPerAtlas: 'u32',
    /** The scene in the top-left cell. */
    firstScene: 'u32',
  },
  2,
);

// Configuring wipes a canvas, so it is done only when the canvas passes to another device.
const configured = new WeakMap<GPUCanvasContext, GPUDevice>();

/** Draws atlases on a canvas, with no trip through the host. */
export class Presenter {
  private readonly pipelines = new Map<Output, GPURenderPipeline>();
  private readonly groups = new Map<GPUTexture, GPUBindGroup>();
  private readonly words = new Uint32Array(GRID.words);
  private readonly floats = new Float32Array(this.words.buffer);
  private readonly uniforms: GPUBuffer;
  private readonly format = navigator.gpu.getPreferredCanvasFormat();

  constructor(
    private readonly gpu: Gpu,
    private readonly layout: AtlasLayout,
    private readonly atlases: Atlases,
    private readonly tileCount: readonly [number, number],
  ) {
    this.uniforms = gpu.createBuffer('grid', GRID.bytes, BufferUsage.UNIFORM | BufferUsage.COPY_DST);
  }

  present(canvas: Canvas, output: Output, scene: number | undefined): void {
    const { gpu, layout } = this;
    const limit = gpu.device.limits.maxTextureDimension2D;
    if (Math.max(canvas.width, canvas.height) > limit) {
      const message = `The canvas is ${canvas.width}x${canvas.height}, and the device allows ${limit} a side.`;
      throw new ManyviewError('limit-exceeded', `${message} Give it fewer pixels, and let CSS enlarge it.`);
    }
    const context = this.contextOf(canvas);
    if (canvas.width === 0 || canvas.height === 0) return;
    const [first, end] = scene === undefined ? [0, layout.sceneCount] : [scene, scene + 1];
    this.writeGrid(shownAspect(canvas), scene === undefined ? this.tileCount : [1, 1], first);
    const pipeline = cached(this.pipelines, output, () => this.createPipeline(output));

    gpu.record('present', (encoder) => {
      const view = context.getCurrentTexture().createView();
      const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
      pass.setPipeline(pipeline);
      for (const [index, { textures }] of this.atlases.all.entries()) {
        const from = Math.max(first, layout.firstScene(index));
        const to = Math.min(end, layout.firstScene(index + 1));
        if (from >= to) continue;
        pass.setBindGroup(0, this.bindGroup(pipeline, textures[output]));
        pass.draw(4, to - from, 0, from);
      }
      pass.end();
    });
  }

  release(): void {
    this.gpu.release(this.uniforms);
  }

  private contextOf(canvas: Canvas): GPUCanvasContext {
    const { device } = this.gpu;
    const context = canvas.getContext('webgpu') as GPUCanvasContext | null;
    if (!context) {
      throw new ManyviewError(
        'invalid-argument',
        'canvas has a 2D or WebGL context already. Give a canvas without one.',
      );
    }
    if (configured.get(context) !== device)
      context.configure({ device, format: this.format, alphaMode: 'premultiplied' });
    configured.set(context, device);
    return context;
  }

  private writeGrid(canvasAspect: number, count: readonly [number, number], firstScene: number): void {
    const { words, floats } = this;
    const { grid, tilesPerAtlas } = this.layout;
    const { offsets } = GRID;
    const wider = (count[0] * grid.tileWidth) / (count[1] * grid.tileHeight) / canvasAspect;
    floats.set([Math.min(1, wider), Math.min(1, 1 / wider)], offsets.size);
    words.set(count, offsets.count);
    words.set([grid.tileWidth, grid.tileHeight], offsets.tileSize);
    words[offsets.atlasRows] = grid.rows;
    words[offsets.tilesPerAtlas] = tilesPerAtlas;
    words[offsets.firstScene] = firstScene;
    this.gpu.device.queue.writeBuffer(this.uniforms, 0, words);
  }

  private createPipeline(output: Output): GPURenderPipeline {
    const { device } = this.gpu;
    const module = createShader(
      device,
      'present',
      [GRID.struct(), packingSource, presentSource],
      targetFlags([output]),
    );
    return device.createRenderPipeline({
      label: `manyview present ${output}`,
      layout: 'auto',
      vertex: { module },
      primitive: { topology: 'triangle-strip' },
      fragment: { module, targets: [{ format: this.format }] },
    });
  }

  private bindGroup(pipeline: GPURenderPipeline, texture: GPUTexture): GPUBindGroup {
    return cached(this.groups, texture, () =>
      createBindGroup(this.gpu.device, 'present', pipeline.getBindGroupLayout(0), [
        { buffer: this.uniforms },
        rawView(texture),
      ]),
    );
  }
}

/** The canvas's aspect ratio on the screen, where CSS may have stretched its pixels. */
function shownAspect(canvas: Canvas): number {
  const own = canvas.width / canvas.height;
  if (!('clientWidth' in canvas) || canvas.clientWidth === 0 || canvas.clientHeight === 0) return own;
  const { objectFit, paddingLeft, paddingRight, paddingTop, paddingBottom } = getComputedStyle(canvas);
  const width = canvas.clientWidth - Number.parseFloat(paddingLeft) - Number.parseFloat(paddingRight);
  const height = canvas.clientHeight - Number.parseFloat(paddingTop) - Number.parseFloat(paddingBottom);
  // Client sizes are rounded to whole pixels, and that much is no stretch.
  const stretched = objectFit === 'fill' && width > 0 && height > 0 && Math.abs(width - own * height) > 1 + own;
  return stretched ? width / height : own;
}
