import { LIGHT, TILE } from '../gpu/layouts.js';
import { AFFINE, transformVector } from '../math/affine.js';
import type { SceneLight } from '../scene/lights.js';
import { NONE } from '../scene/node-tree.js';
import type { Scene } from '../scene/scene.js';
import { type Camera, PROJECTION, VIEW } from './camera.js';
import type { PlacedMeshes } from './placed-meshes.js';
import { Stream } from './stream.js';
import type { TileGrid } from './tile-grid.js';

/** What fragment shaders know of each tile of an atlas: its camera, and its lights as that camera sees them. */
export class Lighting {
  readonly tiles = new Stream(TILE.words);
  readonly lights = new Stream(LIGHT.words);
  hasPointLights = false;
  hasShadowLights = false;
  /** Towards the light that casts shadows in the last tile added, in world space. */
  readonly towardsShadowLight = new Float64Array(3);
  private readonly vector = new Float64Array(3);

  /** @param lit Flat shading accepts lights, and ignores them. */
  constructor(
    private readonly grid: TileGrid,
    private readonly lit: boolean,
  ) {
    this.tiles.append(grid.columns * grid.rows);
  }

  reset(): void {
    this.lights.count = 0;
    this.hasPointLights = false;
    this.hasShadowLights = false;
  }

  /** Returns the index of the light that casts shadows, or `NONE`. */
  addTile(tile: number, scene: Scene, placed: PlacedMeshes, camera: Camera): number {
    const { words, floats } = this.tiles;
    const { offsets } = TILE;
    const at = tile * TILE.words;
    const { slots } = scene.lights;
    let shadowLight = NONE;
    words[at + offsets.firstLight] = this.lights.count;
    for (let id = 0; this.lit && id < slots.length; id++) {
      const light = slots[id];
      if (!light) continue;
      if (light.shadow) shadowLight = this.lights.count;
      this.addLight(light, placed, camera);
    }
    words[at + offsets.endLight] = this.lights.count;
    words[at + offsets.shadowLight] = this.lights.count;
    floats[at + offsets.ambient] = scene.ambient;
    this.writeCamera(tile, camera);
    return shadowLight;
  }

  private writeCamera(tile: number, camera: Camera): void {
    const { grid } = this;
    const { floats } = this.tiles;
    const { values } = camera;
    const { offsets } = TILE;
    const at = tile * TILE.words;
    floats[at + offsets.perspective] = camera.perspective ? 1 : 0;
    floats[at + offsets.handedness] = camera.handedness;
    floats[at + offsets.center] = grid.left(tile) + grid.tileWidth / 2;
    floats[at + offsets.center + 1] = grid.top(tile) + grid.tileHeight / 2;
    for (let i = 0; i < 4; i++) {
      floats[at + offsets.pixelX + i] = (values[PROJECTION + i] * grid.tileWidth) / 2;
      floats[at + offsets.pixelY + i] = (values[PROJECTION + 4 + i] * grid.tileHeight) / -2;
      floats[at + offsets.pixelW + i] = values[PROJECTION + 12 + i];
    }
  }

  private addLight(light: SceneLight, placed: PlacedMeshes, camera: Camera): void {
    const { vector, lights } = this;
    const w = light.isPoint ? 1 : 0;
    for (let axis = 0; axis < 3; axis++) vector[axis] = light.vector[axis];
    if (light.node !== NONE) transformVector(vector, placed.transforms, light.node * AFFINE, vector, w);
    if (light.shadow) this.towardsShadowLight.set(vector);
    transformVector(vector, camera.values, VIEW, vector, w);
    const length = light.isPoint ? 1 : Math.sqrt(vector[0] ** 2 + vector[1] ** 2 + vector[2] ** 2) || 1;

    const { offsets } = LIGHT;
    const at = lights.append();
    for (let i = 0; i < 3; i++) {
      lights.floats[at + offsets.vector + i] = vector[i] / length;
      lights.floats[at + offsets.color + i] = light.color[i];
    }
    lights.words[at + offsets.isPoint] = w;
    lights.floats[at + offsets.inverseRange] = 1 / light.range;
    this.hasPointLights ||= light.isPoint;
    this.hasShadowLights ||= light.shadow;
  }
}
