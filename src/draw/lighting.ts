import { LIGHT, TILE } from '../gpu/layouts.js';
import { AFFINE, transformVector } from '../math/affine.js';
import type { SceneLight } from '../scene/lights.js';
import { NONE } from '../scene/node-tree.js';
import type { Scene } from '../scene/scene.js';
import { type Camera, PROJECTION, VIEW } from './camera.js';
import { Variant } from './mesh-shader.js';
import type { PlacedMeshes } from './placed-meshes.js';
import { Stream } from './stream.js';
import type { TileGrid } from './tile-grid.js';

/** What fragment shaders know of each tile of an atlas: its camera, and its lights as that camera sees them. */
export class Lighting {
  readonly tiles = new Stream(TILE.words);
  readonly lights = new Stream(LIGHT.words);
  /** The `Variant` bits that the lights call for. */
  variant = 0;
  /** Of the last light that was placed: in world space, and in view space. */
  readonly inWorld = new Float64Array(3);
  private readonly inView = new Float64Array(3);

  /** @param lit Flat shading accepts lights, and ignores them. */
  constructor(
    private readonly grid: TileGrid,
    private readonly lit: boolean,
  ) {
    this.tiles.append(grid.columns * grid.rows);
  }

  reset(): void {
    this.lights.count = 0;
    this.variant = 0;
  }

  /** Returns whether the scene's sun casts shadows. If so, `inWorld` points at it. */
  addTile(tile: number, scene: Scene, placed: PlacedMeshes, camera: Camera): boolean {
    this.writeCamera(tile, camera);
    if (!this.lit) return false;
    const { words, floats } = this.tiles;
    const { offsets } = TILE;
    const at = tile * TILE.words;
    const { slots } = scene.lights;

    let sun: SceneLight | undefined;
    for (const light of slots) if (light && !light.isPoint && (!sun || light.shadow)) sun = light;
    words[at + offsets.firstLight] = this.lights.count;
    for (const light of slots) if (light && light !== sun) this.addLight(light, placed, camera);
    words[at + offsets.endLight] = this.lights.count;
    floats[at + offsets.ambient] = scene.ambient;
    floats[at + offsets.shadowSize] = 0;

    if (sun) this.place(sun, placed, camera);
    for (let i = 0; i < 3; i++) {
      floats[at + offsets.sunDirection + i] = sun ? this.inView[i] : 0;
      floats[at + offsets.sunColor + i] = sun ? sun.color[i] : 0;
    }
    if (sun?.shadow) this.variant |= Variant.SHADOWS;
    return sun?.shadow ?? false;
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
    const { lights } = this;
    const { offsets } = LIGHT;
    const at = lights.append();
    this.place(light, placed, camera);
    for (let i = 0; i < 3; i++) {
      lights.floats[at + offsets.vector + i] = this.inView[i];
      lights.floats[at + offsets.color + i] = light.color[i];
    }
    lights.words[at + offsets.isPoint] = light.isPoint ? 1 : 0;
    lights.floats[at + offsets.inverseRange] = 1 / light.range;
    this.variant |= Variant.MORE_LIGHTS | (light.isPoint ? Variant.POINT_LIGHTS : 0);
  }

  private place({ vector, isPoint, node }: SceneLight, placed: PlacedMeshes, camera: Camera): void {
    const { inWorld, inView } = this;
    const w = isPoint ? 1 : 0;
    for (let axis = 0; axis < 3; axis++) inWorld[axis] = vector[axis];
    if (node !== NONE) transformVector(inWorld, placed.transforms, node * AFFINE, inWorld, w);
    transformVector(inView, camera.values, VIEW, inWorld, w);
    if (isPoint) return;
    const length = Math.sqrt(inView[0] * inView[0] + inView[1] * inView[1] + inView[2] * inView[2]) || 1;
    for (let axis = 0; axis < 3; axis++) inView[axis] /= length;
  }
}
