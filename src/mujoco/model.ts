import { checkInteger } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { AddedFile, Renderer, Sensor } from '../api/types.js';
import type { MjDataLike } from './arrays.js';
import { FREE_CAMERA } from './cameras.js';
import { poseArray, writeAim, writePose, writeView } from './poses.js';
import type { CameraPoses, MujocoModel } from './types.js';
import { type Contents, World } from './world.js';

const NONE: ArrayLike<number> = [];

export class LoadedModel implements MujocoModel {
  readonly cameras: string[];
  private readonly worlds = new Map<number, World>();
  /** For each geom that is shown, its place in `Contents.geoms`. */
  private readonly geomPlaces: Map<number, number>;
  private readonly view = new Float64Array(16);
  /** The batch of one that `update` and `updateCamera` pass on. */
  private readonly oneScene = [0];
  private unloaded = false;

  constructor(
    private readonly renderer: Renderer,
    private readonly file: AddedFile,
    private readonly contents: Contents,
  ) {
    this.cameras = [...contents.cameras.names];
    this.geomPlaces = new Map(contents.geoms.map(({ index }, place) => [index, place]));
  }

  add(scene: number): void {
    if (this.unloaded) throw new ManyviewError('destroyed', 'The MuJoCo model was unloaded. Load it again.');
    const world = this.renderer.atomically(() => new World(this.renderer, scene, this.contents));
    this.worlds.set(scene, world);
  }

  node(scene: number, geom: number): number | undefined {
    const place = this.geomPlaces.get(checkInteger('geom', geom, 0, this.contents.counts.geom - 1));
    return this.world(scene).geoms[place ?? -1];
  }

  update(scene: number, data: MjDataLike): void {
    this.oneScene[0] = scene;
    this.updateBatch(data, this.oneScene);
  }

  updateBatch(batch: MjDataLike, scenes?: ArrayLike<number>): void {
    const { geoms, sites, lighting, counts } = this.contents;
    const size = scenes?.length ?? worldCount(batch?.geom_xpos, counts.geom);
    const geomPositions = poseArray(batch, 'geom_xpos', size, counts.geom, 3);
    const geomRotations = poseArray(batch, 'geom_xmat', size, counts.geom, 9);
    const sitePositions = sites.length > 0 ? poseArray(batch, 'site_xpos', size, counts.site, 3) : NONE;
    const siteRotations = sites.length > 0 ? poseArray(batch, 'site_xmat', size, counts.site, 9) : NONE;
    const lamps = lighting?.lamps.length && batch.light_xpos ? lighting.lamps : undefined;
    const lampPositions = lamps ? poseArray(batch, 'light_xpos', size, counts.light, 3) : NONE;
    const lampDirections = lamps ? poseArray(batch, 'light_xdir', size, counts.light, 3) : NONE;
    this.checkWorlds(size, scenes);

    for (let i = 0; i < size; i++) {
      const world = this.world(scenes ? scenes[i] : i);
      const matrices = world.matrices();
      for (let k = 0; k < geoms.length; k++) {
        writePose(matrices, world.geoms[k], geomPositions, geomRotations, i * counts.geom + geoms[k].index);
      }
      for (let k = 0; k < sites.length; k++) {
        writePose(matrices, world.sites[k], sitePositions, siteRotations, i * counts.site + sites[k].index);
      }
      for (let k = 0; lamps && k < lamps.length; k++) {
        writeAim(matrices, world.lamps[k], lampPositions, lampDirections, i * counts.light + lamps[k].index);
      }
    }
  }

  updateCamera(sensor: Sensor, scene: number, data: CameraPoses, camera: string | number): void {
    this.oneScene[0] = scene;
    this.updateCameraBatch(sensor, data, camera, this.oneScene);
  }

  updateCameraBatch(sensor: Sensor, batch: CameraPoses, camera: string | number, scenes?: ArrayLike<number>): void {
    const { cameras } = this.contents;
    const index = cameras.indexOf(camera);
    const [count, isFree] = [cameras.names.length, index === FREE_CAMERA];
    const size = scenes?.length ?? (isFree ? this.worlds.size : worldCount(batch?.cam_xpos, count));
    const positions = isFree ? cameras.freePose.cam_xpos : poseArray(batch, 'cam_xpos', size, count, 3);
    const rotations = isFree ? cameras.freePose.cam_xmat : poseArray(batch, 'cam_xmat', size, count, 9);
    const projection = sensor.lens ? null : cameras.projection(index, sensor.tileSize[0] / sensor.tileSize[1]);
    this.checkWorlds(size, scenes);

    for (let i = 0; i < size; i++) {
      const scene = scenes ? scenes[i] : i;
      const pose = isFree ? 0 : i * count + index;
      writeView(this.view, positions, rotations, pose);
      sensor.updateCamera(scene, projection, this.view);
      const world = this.world(scene);
      if (world.headlight !== undefined) writePose(world.matrices(), world.headlight, positions, rotations, pose);
    }
  }

  remove(scene: number): void {
    this.world(scene).remove();
    this.worlds.delete(scene);
  }

  unload(): void {
    if (!this.unloaded) this.renderer.removeFile(this.file);
    this.unloaded = true;
  }

  /** Throws now what the loop over a batch would throw halfway. */
  private checkWorlds(size: number, scenes: ArrayLike<number> | undefined): void {
    for (let i = 0; i < size; i++) this.world(scenes ? scenes[i] : i).matrices();
  }

  private world(scene: number): World {
    const world = this.worlds.get(scene);
    if (world) return world;
    throw new ManyviewError(
      'invalid-argument',
      `Scene ${scene} does not show the MuJoCo model. Call add(${scene}) first.`,
    );
  }
}

/** Rounds up, so that the check of the array's length reports a batch that ends halfway through a world. */
function worldCount(positions: ArrayLike<number> | undefined, count: number): number {
  return Math.ceil((positions?.length ?? 0) / (3 * count)) || 1;
}
