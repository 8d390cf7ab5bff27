import lensSource from '../../../shaders/lens.wgsl?raw';
import packingSource from '../../../shaders/packing.wgsl?raw';
import targetsSource from '../../../shaders/targets.wgsl?raw';
import type { Lens, Output } from '../../api/types.js';
import { AtlasRenderer } from '../../draw/atlas-renderer.js';
import type { DrawContext } from '../../draw/context.js';
import { PassFormat, targetFlags } from '../../draw/pipelines/pass-format.js';
import { type Camera, moveToAnchor } from '../../draw/view/camera.js';
import { TextureUsage } from '../../gpu/flags.js';
import { wgslConstants } from '../../gpu/shader.js';
import { AFFINE, multiplyAffine } from '../../math/affine.js';
import { AtlasLayout } from '../atlas-layout.js';
import { Atlases, rawView } from '../atlases.js';
import type { SensorSettings } from '../settings.js';
import { TilePass } from '../tile-pass.js';
import type { Uploads } from '../upload-pool.js';
import { type LensPlan, planLens } from './lens-plan.js';

type Drawing = Parameters<AtlasRenderer['draw']>[1];

// A surface at the very clipping distance may come out this much beyond it, in 32-bit floats.
const CLIP_SLACK = 1e-5;

/** Draws scenes through a lens: first as pinhole faces in an atlas of its own, then resampled into the sensor's tiles. */
export class LensRenderer {
  private readonly plan: LensPlan;
  private readonly faceLayout: AtlasLayout;
  private readonly faceAtlas: Atlases;
  private readonly faceRenderer: AtlasRenderer;
  /** A camera for each tile of the face atlas. */
  private readonly faceCameras: Camera[];
  private readonly table: GPUTexture;
  private readonly resampler: TilePass;

  constructor(
    private readonly context: DrawContext,
    private readonly layout: AtlasLayout,
    private readonly settings: SensorSettings,
    lens: Lens,
  ) {
    const { gpu, srgb } = context;
    const { tileSize, outputs } = settings;
    this.plan = planLens(lens, tileSize, gpu.device.limits.maxTextureDimension2D);
    const { faces, faceSize, table } = this.plan;
    // Depth tells the resampler where surfaces are, whatever the outputs.
    const faceSettings = { ...settings, tileSize: faceSize, outputs: [...new Set<Output>(['depth', ...outputs])] };
    this.faceLayout = new AtlasLayout(
      gpu.device,
      layout.tilesPerAtlas * faces.length,
      faceSettings,
      context.lit,
      faces.length,
    );
    const { grid, shadowGrid, tilesPerAtlas } = this.faceLayout;
    this.faceAtlas = new Atlases(gpu, { grid, atlasCount: 1 }, faceSettings, srgb);
    this.faceRenderer = new AtlasRenderer(context, { ...faceSettings, grid, shadowGrid });
    const views = new Float64Array(tilesPerAtlas * AFFINE);
    this.faceCameras = Array.from({ length: tilesPerAtlas }, (_, tile) => ({
      views,
      at: tile * AFFINE,
      projection: faces[tile % faces.length].projection,
    }));

    const size = [...tileSize];
    this.table = gpu.createTexture('lens table', {
      format: 'rgba32float',
      size,
      usage: TextureUsage.TEXTURE_BINDING | TextureUsage.COPY_DST,
    });
    gpu.device.queue.writeTexture({ texture: this.table }, table, { bytesPerRow: tileSize[0] * 16 }, size);
    this.resampler = this.createResampler(lens, faceSettings.outputs);
  }

  /** Takes the place of `AtlasRenderer.draw`. The face atlas holds only so many scenes, so they go through it in turns. */
  draw(encoder: GPUCommandEncoder, { index, textures, views, keepsOtherTiles }: Drawing, uploads: Uploads): void {
    const { faceLayout, resampler } = this;
    const targets = this.settings.outputs.map((output) => textures[output]);
    const scenesPerTurn = faceLayout.tilesPerAtlas / this.plan.faces.length;
    if (!keepsOtherTiles && views.length < this.layout.scenesIn(index)) this.clear(encoder, textures);
    for (let first = 0, turn = 0; first < views.length; first += scenesPerTurn, turn++) {
      const some = views.slice(first, first + scenesPerTurn);
      const faces = {
        index: index * faceLayout.atlasCount + turn,
        ...this.faceAtlas.all[0],
        views: this.faceViews(some),
        keepsOtherTiles: false,
      };
      this.faceRenderer.draw(encoder, faces, () => uploads.takeFrameBuffers());
      for (const { scene, tile } of some) {
        const { map, showMap } = scene.environment;
        resampler.add(tile, scene.background, scene.clearColor, showMap && map !== null);
      }
      resampler.encode(encoder, targets, uploads.takeVertexBuffer());
    }
  }

  release(): void {
    this.faceAtlas.release();
    this.faceRenderer.release();
    this.context.gpu.release(this.table);
  }

  private clear(encoder: GPUCommandEncoder, textures: Drawing['textures']): void {
    const background = [0, 8, 16, 24].map((shift) => ((this.context.background >>> shift) & 0xff) / 255);
    const colorAttachments = this.settings.outputs.map(
      (output): GPURenderPassColorAttachment => ({
        view: rawView(textures[output]),
        clearValue: output === 'color' ? background : undefined,
        loadOp: 'clear',
        storeOp: 'store',
      }),
    );
    encoder.beginRenderPass({ label: 'manyview clear', colorAttachments }).end();
  }

  private faceViews(views: Drawing['views']): Drawing['views'] {
    const { faces } = this.plan;
    return views.flatMap(({ scene, camera: { views: from, at } }, slot) =>
      faces.map(({ rotation }, face) => {
        const tile = slot * faces.length + face;
        const camera = this.faceCameras[tile];
        multiplyAffine(camera.views, camera.at, rotation, 0, from, at);
        moveToAnchor(camera);
        return { scene, camera, tile };
      }),
    );
  }

  private createResampler({ near, far }: Lens, sourceOutputs: Output[]): TilePass {
    const { context, plan } = this;
    const { outputs, samples } = this.settings;
    const { tileWidth, tileHeight, rows } = this.faceLayout.grid;
    const format = new PassFormat(outputs, 1, false);
    const bindings = sourceOutputs.map((output, i) => [`${output}Binding`, i + 1]);
    // WGSL fills a matrix by columns, so a rotation's rows make its inverse.
    const matrices = plan.faces.map(({ rotation }) => `mat3x3f(${rotation.filter((_, i) => i % 4 < 3)})`);
    const constants = `${wgslConstants({ FACE_COUNT: plan.faces.length, FACE_WIDTH: tileWidth, FACE_HEIGHT: tileHeight, FACE_ROWS: rows, ...Object.fromEntries(bindings) })}
      const NEAR = f32(${(near * (1 - CLIP_SLACK)).toExponential()});
      const FAR = f32(${Math.min(far * (1 + CLIP_SLACK), 3e38).toExponential()});
      const FACE_TO_CAMERA = array(${matrices});`;
    const { textures } = this.faceAtlas.all[0];
    const shader = {
      label: 'lens',
      sources: [constants, format.wgslLocations(), targetsSource, packingSource, lensSource],
      flags: { ...targetFlags(outputs), SRGB: context.srgb, SMOOTH: samples > 1 && outputs.includes('color') },
      resources: [this.table.createView(), ...sourceOutputs.map((output) => rawView(textures[output]))],
    };
    return new TilePass(
      context.gpu.device,
      this.layout.grid,
      shader,
      outputs.map((output) => textures[output]),
    );
  }
}
