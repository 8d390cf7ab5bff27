import straightAlphaSource from '../../shaders/straight-alpha.wgsl?raw';
import type { DrawContext } from '../draw/context.js';
import { TextureUsage } from '../gpu/flags.js';
import { isOpaque } from '../scene/clear-color.js';
import type { Scene } from '../scene/scene.js';
import type { AtlasLayout } from './atlas-layout.js';
import { TilePass } from './tile-pass.js';
import type { Uploads } from './upload-pool.js';

/**
 * Scenes are blended and resolved as premultiplied light, and colour is handed out with straight alpha. The two differ
 * only over a clear colour that is not opaque, so other sensors never pay for this pass.
 */
export class StraightAlpha {
  /** By scene, as of its last draw. A scene that was never drawn has the renderer's. */
  private readonly backgrounds: Int32Array;
  private readonly clearColors: Int32Array;
  private copy?: GPUTexture;
  private pass?: TilePass;

  /** @param resolvesAll A draw resolves samples over the whole atlas, which makes every tile premultiplied again. */
  constructor(
    private readonly context: DrawContext,
    private readonly layout: AtlasLayout,
    private readonly resolvesAll: boolean,
    clearColor: number,
  ) {
    this.backgrounds = new Int32Array(layout.sceneCount).fill(context.background);
    this.clearColors = new Int32Array(layout.sceneCount).fill(clearColor);
  }

  /** Follows the drawing of some scenes of an atlas. Unless `keptOtherTiles`, the rest were cleared. */
  encode(
    encoder: GPUCommandEncoder,
    atlas: number,
    color: GPUTexture,
    drawn: readonly Scene[],
    keptOtherTiles: boolean,
    uploads: Uploads,
  ): void {
    const { backgrounds, clearColors, layout } = this;
    const first = layout.firstScene(atlas);
    for (const { index, background, clearColor } of drawn) {
      backgrounds[index] = background;
      clearColors[index] = clearColor;
    }
    const onlyDrawn = keptOtherTiles && !this.resolvesAll;
    let pass: TilePass | undefined;
    for (let i = 0, count = onlyDrawn ? drawn.length : layout.scenesIn(atlas); i < count; i++) {
      const index = onlyDrawn ? drawn[i].index : first + i;
      if (isOpaque(clearColors[index])) continue;
      pass = this.pass ?? this.createPass(color);
      pass.add(index - first, backgrounds[index], clearColors[index]);
    }
    if (!pass || !this.copy) return;
    encoder.copyTextureToTexture({ texture: color }, { texture: this.copy }, [color.width, color.height]);
    pass.encode(encoder, [color], uploads.takeVertexBuffer());
  }

  release(): void {
    this.context.gpu.release(this.copy);
  }

  private createPass(color: GPUTexture): TilePass {
    const { gpu, srgb } = this.context;
    const usage = TextureUsage.TEXTURE_BINDING | TextureUsage.COPY_DST;
    this.copy = gpu.createTexture('premultiplied colour', {
      format: 'rgba8unorm',
      size: [color.width, color.height],
      usage,
    });
    const shader = {
      label: 'straight alpha',
      sources: [straightAlphaSource],
      flags: { SRGB: srgb },
      resources: [this.copy.createView()],
    };
    this.pass = new TilePass(gpu.device, this.layout.grid, shader, [color]);
    return this.pass;
  }
}
