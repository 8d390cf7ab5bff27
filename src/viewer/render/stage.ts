import {
  createRenderer,
  type Lens,
  type Renderer,
  type RendererStats,
  type Sensor,
  type Shading,
} from '../../index.js';
import type { Item } from '../files/item.js';
import type { OnProgress, Snapshot } from '../files/snapshot.js';
import { kindOf } from '../index.js';
import type { Settings } from '../settings.js';
import { type Interior, surveyInterior } from '../studio/interior.js';
import { namedLens } from '../studio/lenses.js';
import { addStudioMap } from '../studio/studio-map.js';
import type { UpAxis } from '../studio/upright.js';
import type { Content } from './content.js';
import { withDepthContrast } from './depth-contrast.js';
import type { GridLayout } from './grid-layout.js';
import { groundMesh, groundTemplate } from './ground.js';
import { loadContent } from './load-content.js';
import { sphereAround } from './orbit.js';
import { type Tile, TileScene } from './tile-scene.js';

/**
 * A renderer with a scene for each tile. The grid is one stage and an enlarged tile another, because a sensor gives
 * every scene the same size: a thousand full-screen pictures would not fit.
 */
export class Stage {
  private readonly scenes: TileScene[];
  private readonly loadedItems = new Map<Item, { snapshot: Snapshot; content: Content }>();
  private readonly interiors = new WeakMap<Content, Partial<Record<UpAxis, Interior>>>();
  private loading?: Item;
  /** The settings that the pipelines were last compiled for, unless a file has loaded since. */
  private preparedFor?: string;
  private sensor?: { key: string; sensor: Sensor };

  static async create(device: GPUDevice, tiles: readonly Tile[], shading: Shading): Promise<Stage> {
    let stage: Stage | undefined;
    const renderer = await createRenderer({
      device,
      shading,
      sceneCount: tiles.length,
      tileSize: [1, 1],
      // Nothing is drawn with the default sensor, so `prepare` should compile nothing for it.
      layers: 0,
      clearColor: [0.125, 0.14, 0.18, 1],
      onWarning({ code, message }) {
        // loadRecording has its own words for a missing asset.
        if (code !== 'missing-asset' || kindOf(stage?.loading?.name ?? '') !== 'recording') stage?.warn(message);
      },
    });
    await renderer.addMesh(groundTemplate, groundMesh());
    if (shading === 'pbr') await addStudioMap(renderer);
    stage = new Stage(renderer, tiles, shading);
    return stage;
  }

  private constructor(
    private readonly renderer: Renderer,
    readonly tiles: readonly Tile[],
    readonly shading: Shading,
  ) {
    this.scenes = tiles.map((tile, index) => new TileScene(renderer, index, tile, shading === 'pbr'));
  }

  loaded(item: Item): { snapshot: Snapshot; content: Content } | undefined {
    return this.loadedItems.get(item);
  }

  /** Shows this version of a file in its tiles. If it fails to load, they keep the one that they had. */
  async load(item: Item, snapshot: Snapshot, onProgress: OnProgress): Promise<Content> {
    const scenes = this.scenes.filter(({ tile }) => tile.item === item);
    const earlier = this.loadedItems.get(item);
    this.loading = item;
    const warn = (message: string): void => this.warn(message);
    const job = { renderer: this.renderer, item, snapshot, scene: scenes[0].index, again: !!earlier, onProgress, warn };
    const content = await loadContent(job);
    await Promise.all(scenes.map((scene) => scene.show(content)));
    this.loadedItems.set(item, { snapshot, content });
    earlier?.content.unload?.();
    this.preparedFor = undefined;
    return content;
  }

  /** Does all that `draw` would otherwise wait for: seeks, surveys of interiors and the compiling of pipelines. */
  async prepare(keyframe: number, layout: GridLayout, settings: Settings): Promise<void> {
    await Promise.all(this.scenes.map((scene) => scene.seek(keyframe)));
    for (const scene of this.scenes) {
      const { content } = scene;
      scene.arrange(settings);
      if (!content || scene.interiorView(settings) === 'outside' || this.interiorOf(scene, settings)) continue;
      const interior = await surveyInterior(this.renderer, scene.index, scene.bounds(settings));
      this.interiors.set(content, { ...this.interiors.get(content), [scene.upAxis(settings)]: interior });
    }
    // Preparing costs the host as much as a frame does, so it is not done for each.
    const key = JSON.stringify(settings);
    if (key === this.preparedFor) return;
    this.preparedFor = key;
    this.aimedSensor(layout, settings);
    await this.renderer.prepare();
  }

  draw(canvas: HTMLCanvasElement, layout: GridLayout, settings: Settings): RendererStats {
    const sensor = this.aimedSensor(layout, settings);
    sensor.draw();
    sensor.present(canvas);
    return this.renderer.stats();
  }

  destroy(): void {
    for (const scene of this.scenes) scene.clear();
    this.renderer.destroy();
  }

  private aimedSensor(layout: GridLayout, settings: Settings): Sensor {
    const aspect = layout.tileSize[0] / layout.tileSize[1];
    const sensor = this.sensorFor(layout, settings);
    for (const scene of this.scenes) {
      scene.arrange(settings);
      const camera = scene.camera(settings, aspect, this.interiorOf(scene, settings));
      const hasContrast = settings.output === 'depth' && !settings.lens;
      const { projection, view } = hasContrast ? withDepthContrast(camera, scene.bounds(settings)) : camera;
      sensor.updateCamera(scene.index, settings.lens ? null : projection, view);
    }
    return sensor;
  }

  private interiorOf(scene: TileScene, settings: Settings): Interior | undefined {
    return scene.content && this.interiors.get(scene.content)?.[scene.upAxis(settings)];
  }

  /** The sensor draws only the output that is shown. */
  private sensorFor(layout: GridLayout, settings: Settings): Sensor {
    const { output, antialias } = settings;
    const samples = antialias && output === 'color' ? 4 : 1;
    const options = { ...layout, outputs: [output], samples, lens: this.lensFor(layout, settings) } as const;
    const key = JSON.stringify(options);
    if (this.sensor?.key !== key) {
      this.sensor?.sensor.destroy();
      this.sensor = undefined;
      this.sensor = { key, sensor: this.renderer.addSensor(options) };
    }
    return this.sensor.sensor;
  }

  /** All scenes share a lens, so its range suits the smallest file and the largest. */
  private lensFor({ tileSize }: GridLayout, { lens }: Settings): Lens | undefined {
    if (!lens) return undefined;
    const radii = [...this.loadedItems.values()].map(({ content }) => sphereAround(content.bounds).radius);
    return namedLens(lens, tileSize, Math.PI, { near: Math.min(10, ...radii) / 500, far: 20 * Math.max(1, ...radii) });
  }

  private warn(message: string): void {
    const warnings = this.loading?.warnings;
    if (warnings && !warnings.includes(message)) warnings.push(message);
  }
}
