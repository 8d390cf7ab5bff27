import { messageOf } from '../api/errors.js';
import type { Item } from './files/item.js';
import type { Snapshot } from './files/snapshot.js';
import type { Content } from './render/content.js';
import { Orbit } from './render/orbit.js';
import { Stage } from './render/stage.js';
import type { Tile } from './render/tile-scene.js';
import type { Settings } from './settings.js';

/** A few files are shown from several sides, to make about this many tiles. */
const automaticSceneCount = 6;
/** In radians. A dataset's scene is seen steeply, over its walls. */
const cutawayElevation = 0.95;

/** The open files, and the stages that show them. `update` brings the stages in line with files and settings. */
export class Workspace {
  readonly items: Item[] = [];
  private readonly device: GPUDevice;
  private readonly settings: Settings;
  private readonly onChange: () => void;
  private readonly onFailure: (error: unknown) => void;
  private grid?: Stage;
  private enlarged?: Stage;
  private serial = 0;
  private stale = false;
  private isBusy = false;

  constructor(device: GPUDevice, settings: Settings, onChange: () => void, onFailure: (error: unknown) => void) {
    this.device = device;
    this.settings = settings;
    this.onChange = onChange;
    this.onFailure = onFailure;
  }

  /** The stage to draw. */
  get stage(): Stage | undefined {
    return this.enlarged ?? this.grid;
  }

  get enlargedTile(): Tile | undefined {
    return this.enlarged?.tiles[0];
  }

  get tiles(): readonly Tile[] {
    return this.grid?.tiles ?? [];
  }

  /** What the stage has loaded of the files on view. */
  get contents(): Content[] {
    return this.items.flatMap((item) => this.stage?.loaded(item)?.content ?? []);
  }

  get busy(): boolean {
    return this.isBusy;
  }

  open(key: string, snapshot: Snapshot): void {
    const item = this.items.find((known) => known.key === key);
    // A dataset that reloads stays at the scene that was chosen.
    if (item) item.pending = item.scenes ? snapshot.showing(item.scenes.shown) : snapshot;
    else {
      this.items.push({
        key,
        name: snapshot.name,
        serial: ++this.serial,
        pending: snapshot,
        warnings: [],
        jointValues: new Map(),
      });
      // A file added by hand should not land out of sight.
      if (this.grid) this.settings.enlarged = -1;
    }
    this.update();
  }

  chooseScene(item: Item, name: string): void {
    item.pending = (item.pending ?? item.shown)?.showing(name);
    this.update();
  }

  remove(item: Item): void {
    this.items.splice(this.items.indexOf(item), 1);
    this.settings.enlarged = -1;
    this.update();
  }

  async update(): Promise<void> {
    this.stale = true;
    if (this.isBusy) return;
    this.isBusy = true;
    try {
      // Files that are opened together make one grid.
      await Promise.resolve();
      while (this.stale) {
        this.stale = false;
        this.onChange();
        await this.updateGrid();
        await this.updateEnlarged();
      }
    } catch (error) {
      this.onFailure(error);
    }
    this.isBusy = false;
    this.onChange();
  }

  private async updateGrid(): Promise<void> {
    const items = [...this.items];
    const tiles = this.planTiles(items);
    if (!this.suits(this.grid, tiles)) {
      const next = tiles.length > 0 ? await Stage.create(this.device, tiles, this.settings.shading) : undefined;
      this.grid?.destroy();
      this.grid = next;
    }
    const grid = this.grid;
    if (!grid) return;
    for (const item of items) {
      const { pending } = item;
      if (pending) {
        item.error = undefined;
        if (await this.load(grid, item, pending)) item.shown = pending;
        if (item.pending === pending) item.pending = undefined;
      }
      if (item.shown && !grid.loaded(item)) await this.load(grid, item, item.shown);
      this.onChange();
    }
  }

  private async updateEnlarged(): Promise<void> {
    const tile: Tile | undefined = this.tiles[this.settings.enlarged];
    let next = this.enlarged;
    if (!tile) next = undefined;
    else if (!this.suits(next, [tile])) next = await Stage.create(this.device, [tile], this.settings.shading);

    const shown = tile?.item.shown;
    if (next && shown && next.loaded(tile.item)?.snapshot !== shown) await this.load(next, tile.item, shown);
    if (next !== this.enlarged) this.enlarged?.destroy();
    this.enlarged = next;
  }

  /** Tiles that stay the same keep their camera. */
  private planTiles(items: Item[]): Tile[] {
    if (items.length === 0) return [];
    const automatic = items.length * Math.max(1, Math.floor(automaticSceneCount / items.length));
    const count = Math.max(this.settings.sceneCount || automatic, items.length);
    const views = Math.ceil(count / items.length);
    return Array.from({ length: count }, (_, scene) => {
      const item = items[scene % items.length];
      const azimuth = 0.6 + (2 * Math.PI * Math.floor(scene / items.length)) / views;
      const known: Tile | undefined = this.tiles[scene];
      if (known?.item === item && known.orbit.homeAzimuth === azimuth) return known;
      const isDataset = (item.pending ?? item.shown)?.scene !== undefined;
      return { item, orbit: new Orbit(azimuth, isDataset ? cutawayElevation : undefined) };
    });
  }

  private suits(stage: Stage | undefined, tiles: Tile[]): boolean {
    if (stage?.shading !== this.settings.shading || stage.tiles.length !== tiles.length) return false;
    return tiles.every((tile, scene) => tile === stage.tiles[scene]);
  }

  private async load(stage: Stage, item: Item, snapshot: Snapshot): Promise<boolean> {
    const { warnings } = item;
    if (snapshot !== item.shown) item.warnings = [];
    try {
      const content = await stage.load(item, snapshot, (loaded, total) => {
        item.progress = total && loaded < total ? loaded / total : undefined;
        this.onChange();
      });
      item.summary = content.summary;
      item.scenes = content.scenes;
      return true;
    } catch (error) {
      item.error = messageOf(error);
      item.warnings = warnings;
      return false;
    } finally {
      item.progress = undefined;
    }
  }
}
