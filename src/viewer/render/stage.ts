import { createRenderer, type Renderer, type RendererStats, type Sensor, type Shading } from '../../index.js';
import type { Item } from '../files/item.js';
import type { OnProgress, Snapshot } from '../files/snapshot.js';
import { isRecordingName } from '../index.js';
import type { Settings } from '../settings.js';
import type { Content, Placement } from './content.js';
import { withDepthContrast } from './depth-contrast.js';
import type { GridLayout } from './grid-layout.js';
import { groundFile, groundUnder } from './ground.js';
import { loadModel } from './model.js';
import type { Orbit } from './orbit.js';

/** What one scene shows, and from where. */
export interface Tile {
  item: Item;
  orbit: Orbit;
}

interface Scene extends Tile {
  ground: number;
  sun: number;
  placement?: Placement;
  /** The switches that the renderer was last told of. */
  look?: string;
}

/**
 * A renderer with a scene for each tile. The grid is one stage and an enlarged tile another, because a sensor gives
 * every scene the same size: a thousand full-screen pictures would not fit.
 */
export class Stage {
  readonly tiles: readonly Tile[];
  readonly shading: Shading;
  private readonly renderer: Renderer;
  private readonly scenes: Scene[];
  private readonly loadedItems = new Map<Item, { snapshot: Snapshot; content: Content }>();
  private loading?: Item;
  private sensor?: { key: string; sensor: Sensor };

  static async create(device: GPUDevice, tiles: readonly Tile[], shading: Shading): Promise<Stage> {
    let stage: Stage | undefined;
    const renderer = await createRenderer({
      device,
      shading,
      sceneCount: tiles.length,
      tileSize: [1, 1],
      ambient: 0.32,
      clearColor: [0.125, 0.14, 0.18, 1],
      // loadRecording has its own words for a missing asset.
      onWarning: ({ code, message }) => code !== 'missing-asset' && stage && stage.warn(message),
    });
    await renderer.addFile(groundFile());
    stage = new Stage(renderer, tiles, shading);
    return stage;
  }

  private constructor(renderer: Renderer, tiles: readonly Tile[], shading: Shading) {
    this.renderer = renderer;
    this.tiles = tiles;
    this.shading = shading;
    this.scenes = tiles.map((tile, scene) => {
      // From over the first view's left shoulder, with a cool fill from the other side.
      const from = (turn: number, height: number): number[] => {
        const azimuth = tile.orbit.homeAzimuth + turn;
        return [-Math.sin(azimuth), -height, -Math.cos(azimuth)];
      };
      const sun = renderer.addLight(scene, { type: 'directional', direction: from(-1, 1.3), color: [1, 0.95, 0.87] });
      renderer.addLight(scene, { type: 'directional', direction: from(1.7, 0.3), color: [0.2, 0.23, 0.3] });
      return { ...tile, sun, ground: renderer.addMeshHierarchy(scene, 'ground', { visible: false }) };
    });
  }

  loaded(item: Item): { snapshot: Snapshot; content: Content } | undefined {
    return this.loadedItems.get(item);
  }

  /** Shows this version of a file in its tiles. If it fails to load, they keep the one that they had. */
  async load(item: Item, snapshot: Snapshot, onProgress: OnProgress): Promise<Content> {
    const load = isRecordingName(item.name) ? (await import('./recording.js')).loadRecording : loadModel;
    const renderer = this.renderer;
    const scene = this.tiles.findIndex((tile) => tile.item === item);
    this.loading = item;
    const warn = (message: string): void => this.warn(message);
    const content = await load({
      renderer,
      item,
      snapshot,
      scene,
      again: this.loadedItems.has(item),
      onProgress,
      warn,
    });
    this.loadedItems.set(item, { snapshot, content });
    for (const [index, scene] of this.scenes.entries()) {
      if (scene.item !== item) continue;
      scene.placement?.close();
      scene.placement = content.place(index);
      renderer.setTransformation(index, scene.ground, groundUnder(content.bounds));
    }
    return content;
  }

  async seek(keyframe: number): Promise<void> {
    await Promise.all(this.scenes.map(({ placement }) => placement?.seek(keyframe)));
  }

  draw(canvas: HTMLCanvasElement, layout: GridLayout, settings: Settings): RendererStats {
    const renderer = this.renderer;
    const aspect = layout.tileSize[0] / layout.tileSize[1];
    const sensor = this.sensorFor(layout, settings);
    for (const [index, { item, orbit, placement, ground, sun }] of this.scenes.entries()) {
      const bounds = this.loadedItems.get(item)?.content.bounds;
      if (!bounds) continue;
      const camera = placement?.recordedCamera(settings.camera, aspect) ?? orbit.camera(bounds, aspect);
      const { projection, view } = settings.output === 'depth' ? withDepthContrast(camera, bounds) : camera;
      sensor.updateCamera(index, projection, view);
      const look = `${settings.ground} ${settings.shadows}`;
      if (this.scenes[index].look === look) continue;
      this.scenes[index].look = look;
      renderer.setAppearance(index, ground, { visible: settings.ground });
      renderer.updateLight(index, sun, { shadow: settings.shadows });
    }
    sensor.draw();
    sensor.present(canvas);
    return renderer.stats();
  }

  destroy(): void {
    for (const { placement } of this.scenes) placement?.close();
    this.renderer.destroy();
  }

  /** It draws only the output that is shown. */
  private sensorFor(layout: GridLayout, { output, antialias }: Settings): Sensor {
    const options = { ...layout, outputs: [output], samples: antialias && output === 'color' ? 4 : 1 } as const;
    const key = JSON.stringify(options);
    if (this.sensor?.key !== key) {
      this.sensor?.sensor.destroy();
      this.sensor = undefined;
      this.sensor = { key, sensor: this.renderer.addSensor(options) };
    }
    return this.sensor.sensor;
  }

  private warn(message: string): void {
    const warnings = this.loading?.warnings;
    if (warnings && !warnings.includes(message)) warnings.push(message);
  }
}
