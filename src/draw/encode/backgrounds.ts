import backgroundSource from '../../../shaders/background.wgsl?raw';
import targetsSource from '../../../shaders/targets.wgsl?raw';
import toneMappingSource from '../../../shaders/tone-mapping.wgsl?raw';
import { srgbToLinear } from '../../api/color.js';
import type { TextureArray } from '../../assets/materials/texture-store.js';
import { SURFACE } from '../../gpu/layouts.js';
import { BACKGROUND } from '../../gpu/light-layouts.js';
import { createBindGroup, createBindGroupLayout, createShader } from '../../gpu/shader.js';
import { Stream } from '../../gpu/stream.js';
import { AFFINE, transformVector } from '../../math/affine.js';
import { cached } from '../../math/cached.js';
import type { DrawContext } from '../context.js';
import { viewToMap } from '../lights/map-space.js';
import { TEXTURE_ARRAY } from '../pipelines/bindings.js';
import { DEPTH_BUFFER_FORMAT, type PassFormat, targetFlags } from '../pipelines/pass-format.js';
import type { TileGrid } from '../view/tile-grid.js';
import { depthSignOf, unproject } from '../view/unproject.js';
import type { View } from '../view/view.js';

/** The tiles of an atlas that the pass's own clear does not serve: those with another colour, or with a sky. */
export class Backgrounds {
  /** By the array that holds their skies. Each takes one call. */
  private readonly groups = new Map<TextureArray | undefined, Stream>();
  private readonly records = new Stream(BACKGROUND.words);
  private readonly rotation = new Float64Array(AFFINE);
  private readonly ray = new Float64Array(3);
  private readonly skyLayout: GPUBindGroupLayout;
  private readonly skySampler: GPUSampler;

  constructor(
    private readonly context: DrawContext,
    private readonly grid: TileGrid,
    private readonly toneMapping: boolean,
  ) {
    const { device } = context.gpu;
    this.skyLayout = createBindGroupLayout(device, TEXTURE_ARRAY);
    this.skySampler = device.createSampler({ addressModeU: 'repeat', magFilter: 'linear', minFilter: 'linear' });
  }

  reset(): void {
    for (const group of this.groups.values()) group.count = 0;
  }

  /** @param isCleared Whether the pass clears the tile to the renderer's own colour. */
  add({ scene, camera, tile }: View, isCleared: boolean): void {
    const { grid, context } = this;
    const { map: name, showMap, mapIntensity, mapRotation } = scene.environment;
    const map = showMap && name !== null ? context.library.environmentMaps.get(name) : undefined;
    if (!map && isCleared && scene.background === context.background) return;

    const group = cached(this.groups, map?.sky.array, newGroup);
    const at = group.append();
    const { floats, words } = group;
    const { rectangle, color, topLeft, layer, level } = BACKGROUND.offsets;
    floats[at + rectangle] = (2 * grid.left(tile)) / grid.width - 1;
    floats[at + rectangle + 1] = 1 - (2 * grid.top(tile)) / grid.height;
    floats[at + rectangle + 2] = (2 * (grid.left(tile) + grid.tileWidth)) / grid.width - 1;
    floats[at + rectangle + 3] = 1 - (2 * (grid.top(tile) + grid.tileHeight)) / grid.height;
    for (let i = 0; i < 4; i++)
      floats[at + color + i] = map ? mapIntensity * map.scale : this.channel(scene.background, i);
    if (!map) return;

    const { ray, rotation } = this;
    const { rows } = camera.projection;
    viewToMap(rotation, camera, mapRotation);
    for (let corner = 0; corner < 3; corner++) {
      unproject(ray, rows, corner === 1 ? 1 : -1, corner === 2 ? -1 : 1, depthSignOf(rows), 0);
      transformVector(ray, rotation, 0, ray, 0);
      for (let i = 0; i < 3; i++) floats[at + topLeft + corner * 3 + i] = ray[i];
    }
    words[at + layer] = map.sky.bits & SURFACE.LAYER;
    const pixelAngle = Math.abs(rows[14]) / camera.projection.focalLength(grid);
    floats[at + level] = Math.floor(Math.log2(Math.max((pixelAngle * map.sky.array.resource.height) / Math.PI, 1)));
  }

  /** The records of all groups, in the order in which `encode` draws them. */
  finish(): Stream {
    const { records } = this;
    records.count = 0;
    for (const { count, words } of this.groups.values()) {
      const at = records.append(count);
      records.words.set(words.subarray(0, count * BACKGROUND.words), at);
    }
    return records;
  }

  encode(pass: GPURenderPassEncoder, format: PassFormat, records: GPUBuffer): void {
    const { gpu, counts } = this.context;
    let first = 0;
    pass.setVertexBuffer(0, records);
    for (const [array, { count }] of this.groups) {
      if (count === 0) continue;
      const skies = format.hasColor ? array?.resource.createView({ dimension: '2d-array' }) : undefined;
      pass.setPipeline(this.pipeline(format, skies !== undefined));
      if (skies) pass.setBindGroup(0, createBindGroup(gpu.device, 'skies', this.skyLayout, [skies, this.skySampler]));
      pass.draw(4, count, 0, first);
      first += count;
      counts.drawCalls++;
    }
  }

  /** The value that the target stores as one byte of a packed colour. */
  channel(color: number, index: number): number {
    const value = ((color >>> (index * 8)) & 0xff) / 255;
    return this.context.srgb && index < 3 ? srgbToLinear(value) : value;
  }

  private pipeline(format: PassFormat, SKY: boolean): GPURenderPipeline {
    const { device } = this.context.gpu;
    const TONE_MAPPING = SKY && this.toneMapping;
    return this.context.pipelines.render(`background ${format.key} ${SKY} ${TONE_MAPPING}`, () => {
      const input = BACKGROUND.inputStruct(BACKGROUND.fields, 0);
      const sources = [input, format.wgslLocations(), targetsSource, backgroundSource, toneMappingSource];
      const module = createShader(device, 'background', sources, { ...targetFlags(format.outputs), SKY, TONE_MAPPING });
      return {
        label: 'manyview background',
        layout: device.createPipelineLayout({ bindGroupLayouts: SKY ? [this.skyLayout] : [] }),
        vertex: { module, buffers: [BACKGROUND.bufferLayout(BACKGROUND.fields, 0, 'instance')] },
        primitive: { topology: 'triangle-strip' },
        depthStencil: { format: DEPTH_BUFFER_FORMAT, depthWriteEnabled: false, depthCompare: 'always' },
        multisample: { count: format.samples },
        fragment: { module, targets: format.outputs.map((output) => ({ format: format.formatOf(output) })) },
      };
    });
  }
}

function newGroup(): Stream {
  return new Stream(BACKGROUND.words);
}
