import type { EnvironmentMaps } from '../../assets/environment/environment-maps.js';
import { SURFACE } from '../../gpu/layouts.js';
import { LIGHT, TILE } from '../../gpu/light-layouts.js';
import { Stream } from '../../gpu/stream.js';
import { AFFINE, transformVector } from '../../math/affine.js';
import type { Cone, SceneLight } from '../../scene/lights.js';
import { NONE } from '../../scene/node-tree.js';
import type { Scene } from '../../scene/scene.js';
import type { StagedScene } from '../cull/staged-scene.js';
import { Variant } from '../pipelines/variants.js';
import type { Camera } from '../view/camera.js';
import type { TileGrid } from '../view/tile-grid.js';
import { viewToMap } from './map-space.js';
import type { Shadows } from './shadows.js';

/** A shader squares distances, in 32 bits. */
const MAX_DISTANCE = 1e18;
/** From `KHR_lights_punctual`: the least width of a cone's edge, as a difference of cosines. */
const MIN_CONE_EDGE = 0.001;

/** What fragment shaders know of each tile of an atlas: its camera, and its lights as that camera sees them. */
export class Lighting {
  readonly tiles = new Stream(TILE.words);
  readonly lights = new Stream(LIGHT.words);
  /** The `Variant` bits that the lights call for. */
  variant = 0;
  /** The last placed light's `vector`, and its cone's axis: in world space, and in view space. */
  private readonly vector = new Float64Array(3);
  private readonly axis = new Float64Array(3);
  private readonly seenVector = new Float64Array(3);
  private readonly seenAxis = new Float64Array(3);
  /** The bytes of `tiles`. */
  private readonly shorts: Int16Array;
  private readonly rotation = new Float64Array(AFFINE);

  /** @param shadows Undefined where nothing is lit: flat shading accepts lights, and ignores them. */
  constructor(
    grid: TileGrid,
    private readonly maps: EnvironmentMaps,
    private readonly shadows: Shadows | undefined,
  ) {
    for (let tile = 0; tile < grid.columns * grid.rows; tile++) {
      const at = this.tiles.append() + TILE.offsets.center;
      this.tiles.floats[at] = grid.left(tile) + grid.tileWidth / 2;
      this.tiles.floats[at + 1] = grid.top(tile) + grid.tileHeight / 2;
    }
    this.shorts = new Int16Array(this.tiles.words.buffer);
  }

  reset(): void {
    this.lights.count = 0;
    this.variant = 0;
  }

  /** The view's culling must be the last that has run. */
  addTile(
    tile: number,
    scene: Scene,
    staged: StagedScene,
    camera: Camera,
    projection: number,
    hasColor: boolean,
  ): void {
    const { shadows } = this;
    const { words, floats } = this.tiles;
    const { offsets } = TILE;
    const at = tile * TILE.words;
    words[at + offsets.projection] = projection;
    if (!shadows || !hasColor) return;
    shadows.beginView(staged, camera, tile);
    floats[at + offsets.ambient] = scene.ambient;
    this.writeEnvironment(at, scene, camera);

    const { sun, others } = scene.lights;
    const shines = sun !== undefined && this.place(sun, staged, camera);
    for (let i = 0; i < 3; i++) {
      floats[at + offsets.sunDirection + i] = shines ? this.seenVector[i] : 0;
      floats[at + offsets.sunColor + i] = shines ? sun.color[i] : 0;
    }
    words[at + offsets.sunShadow] = shines && sun.shadow ? shadows.addDirectional(this.vector) : 0;
    if (sun?.shadow) this.variant |= Variant.SUN_SHADOWS;

    words[at + offsets.firstLight] = this.lights.count;
    for (let i = 0; i < others.length; i++)
      if (this.place(others[i], staged, camera)) this.addLight(others[i], shadows);
    words[at + offsets.endLight] = this.lights.count;
  }

  private writeEnvironment(at: number, { environment }: Scene, camera: Camera): void {
    const { floats } = this.tiles;
    const { offsets } = TILE;
    floats[at + offsets.mapIntensity] = 0;
    if (environment.map === null || !environment.mapLighting) return;
    const { probe, scale } = this.maps.get(environment.map);
    const { rotation, shorts } = this;
    viewToMap(rotation, camera, environment.mapRotation);
    let greatest = 0;
    for (let i = 0; i < AFFINE; i++) if (i % 4 < 3) greatest = Math.max(greatest, Math.abs(rotation[i]));
    let to = 2 * (at + offsets.toMap);
    for (let i = 0; i < AFFINE; i++) if (i % 4 < 3) shorts[to++] = Math.round((rotation[i] / greatest) * 32767);
    shorts[to] = probe.bits & SURFACE.LAYER;
    floats[at + offsets.mapIntensity] = environment.mapIntensity * scale;
    this.variant |= Variant.ENVIRONMENT;
  }

  private addLight({ color, isPoint, cone, range, shadow }: SceneLight, shadows: Shadows): void {
    const { lights, vector } = this;
    const { offsets } = LIGHT;
    const at = lights.append();
    for (let i = 0; i < 3; i++) {
      lights.floats[at + offsets.vector + i] = this.seenVector[i];
      lights.floats[at + offsets.color + i] = color[i];
    }
    this.writeCone(at + offsets.cone, cone);
    let map = 0;
    if (shadow) map = cone ? shadows.addSpot(vector, this.axis, cone.outerAngle) : shadows.addDirectional(vector);
    lights.words[at + offsets.pointAndShadow] = 2 * map + (isPoint ? 1 : 0);
    lights.floats[at + offsets.inverseRange] = 1 / range;
    this.variant |= Variant.MORE_LIGHTS | (isPoint ? Variant.POINT_LIGHTS : 0);
    this.variant |= (cone ? Variant.SPOT_LIGHTS : 0) | (shadow ? Variant.MORE_SHADOWS : 0);
  }

  private writeCone(at: number, cone: Cone | undefined): void {
    const { floats } = this.lights;
    const outer = cone ? Math.cos(cone.outerAngle) : 0;
    const steepness = cone ? 1 / Math.max(Math.cos(cone.innerAngle) - outer, MIN_CONE_EDGE) : 0;
    for (let i = 0; i < 3; i++) floats[at + i] = cone ? -this.seenAxis[i] * steepness : 0;
    floats[at + 3] = cone ? -outer * steepness : 1;
  }

  /** Returns false for a light whose node leaves it no place or no direction. Such a light is off. */
  private place({ vector, isPoint, cone, node }: SceneLight, staged: StagedScene, camera: Camera): boolean {
    if (!placeVector(this.vector, this.seenVector, vector, isPoint, node, staged, camera)) return false;
    return !cone || placeVector(this.axis, this.seenAxis, cone.direction, false, node, staged, camera);
  }
}

/** Takes a point or a direction from a node's space to the world's and the view's. Directions get a length of 1. */
function placeVector(
  inWorld: Float64Array,
  inView: Float64Array,
  given: readonly number[],
  isPoint: boolean,
  node: number,
  staged: StagedScene,
  { views, at }: Camera,
): boolean {
  for (let i = 0; i < 3; i++) inWorld[i] = given[i];
  if (node !== NONE) transformVector(inWorld, staged.transforms, node * AFFINE, inWorld, isPoint ? 1 : 0);
  if (!isPoint) normalize(inWorld);
  transformVector(inView, views, at, inWorld, isPoint ? 1 : 0);
  if (!isPoint) normalize(inView);
  return Math.abs(inView[0]) + Math.abs(inView[1]) + Math.abs(inView[2]) < MAX_DISTANCE;
}

function normalize(vector: Float64Array): void {
  const scale = 1 / Math.sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
  for (let i = 0; i < 3; i++) vector[i] *= scale;
}
