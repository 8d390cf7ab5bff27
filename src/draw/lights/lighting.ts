import { LIGHT, TILE } from '../../gpu/layouts.js';
import { Stream } from '../../gpu/stream.js';
import { AFFINE, transformVector } from '../../math/affine.js';
import type { SceneLight } from '../../scene/lights.js';
import { NONE } from '../../scene/node-tree.js';
import type { Scene } from '../../scene/scene.js';
import type { StagedScene } from '../cull/staged-scene.js';
import { Variant } from '../pipelines/variants.js';
import type { Camera } from '../view/camera.js';
import type { TileGrid } from '../view/tile-grid.js';

/** What fragment shaders know of each tile of an atlas: its camera, and its lights as that camera sees them. */
export class Lighting {
  readonly tiles = new Stream(TILE.words);
  readonly lights = new Stream(LIGHT.words);
  /** The `Variant` bits that the lights call for. */
  variant = 0;
  private readonly scratch = new Float64Array(3);

  /** @param lit Flat shading accepts lights, and ignores them. */
  constructor(
    grid: TileGrid,
    private readonly lit: boolean,
  ) {
    for (let tile = 0; tile < grid.columns * grid.rows; tile++) {
      const at = this.tiles.append() + TILE.offsets.center;
      this.tiles.floats[at] = grid.left(tile) + grid.tileWidth / 2;
      this.tiles.floats[at + 1] = grid.top(tile) + grid.tileHeight / 2;
    }
  }

  reset(): void {
    this.lights.count = 0;
    this.variant = 0;
  }

  /** Where the scene's sun casts shadows, returns the direction towards it in world space. */
  addTile(
    tile: number,
    scene: Scene,
    staged: StagedScene,
    camera: Camera,
    projection: number,
  ): Float64Array | undefined {
    const { words, floats } = this.tiles;
    const { offsets } = TILE;
    const at = tile * TILE.words;
    words[at + offsets.projection] = projection;
    if (!this.lit) return undefined;
    const { sun, others } = scene.lights;

    words[at + offsets.firstLight] = this.lights.count;
    for (let i = 0; i < others.length; i++) this.addLight(others[i], staged, camera);
    words[at + offsets.endLight] = this.lights.count;
    floats[at + offsets.ambient] = scene.ambient;
    if (!sun) {
      floats.fill(0, at + offsets.sunDirection, at + offsets.sunDirection + 3);
      floats.fill(0, at + offsets.sunColor, at + offsets.sunColor + 3);
      return undefined;
    }
    const towardsSun = this.inWorld(sun, staged);
    writeInView(floats, at + offsets.sunDirection, camera, towardsSun, false);
    writeColor(floats, at + offsets.sunColor, sun);
    if (!sun.shadow) return undefined;
    this.variant |= Variant.SHADOWS;
    return towardsSun;
  }

  private addLight(light: SceneLight, staged: StagedScene, camera: Camera): void {
    const { lights } = this;
    const { offsets } = LIGHT;
    const at = lights.append();
    writeInView(lights.floats, at + offsets.vector, camera, this.inWorld(light, staged), light.isPoint);
    writeColor(lights.floats, at + offsets.color, light);
    lights.words[at + offsets.isPoint] = light.isPoint ? 1 : 0;
    lights.floats[at + offsets.inverseRange] = 1 / light.range;
    this.variant |= Variant.MORE_LIGHTS | (light.isPoint ? Variant.POINT_LIGHTS : 0);
  }

  private inWorld({ vector, isPoint, node }: SceneLight, staged: StagedScene): Float64Array {
    const { scratch } = this;
    for (let axis = 0; axis < 3; axis++) scratch[axis] = vector[axis];
    if (node !== NONE) transformVector(scratch, staged.transforms, node * AFFINE, scratch, isPoint ? 1 : 0);
    return scratch;
  }
}

/** A direction comes out with a length of 1. */
// biome-ignore format: vectors read best on one line
function writeInView(out: Float32Array, o: number, { views, at }: Camera, vector: Float64Array, isPoint: boolean): void {
  const a = vector[0], b = vector[1], c = vector[2], w = isPoint ? 1 : 0;
  const x = views[at] * a + views[at + 1] * b + views[at + 2] * c + views[at + 3] * w;
  const y = views[at + 4] * a + views[at + 5] * b + views[at + 6] * c + views[at + 7] * w;
  const z = views[at + 8] * a + views[at + 9] * b + views[at + 10] * c + views[at + 11] * w;
  const scale = isPoint ? 1 : 1 / (Math.sqrt(x * x + y * y + z * z) || 1);
  out[o] = x * scale; out[o + 1] = y * scale; out[o + 2] = z * scale;
}

function writeColor(out: Float32Array, o: number, { color }: SceneLight): void {
  for (let i = 0; i < 3; i++) out[o + i] = color[i];
}
