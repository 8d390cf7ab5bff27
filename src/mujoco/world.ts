import { ManyviewError } from '../api/errors.js';
import type { Light, Renderer } from '../api/types.js';
import type { Cameras } from './cameras.js';
import type { Lighting } from './lights.js';
import { writeAim, writePose } from './poses.js';
import type { Shape } from './templates.js';

/** What a model puts into each scene. */
export interface Contents {
  prefix: string;
  geoms: Shape[];
  sites: Shape[];
  /** How many the model has, shown or not. */
  counts: Record<'geom' | 'site' | 'light', number>;
  lighting: Lighting | undefined;
  cameras: Cameras;
  /** The name of an environment map. */
  skybox: string | undefined;
}

/** A model's nodes in one scene. None has a parent or a bake, so a pose is all that a frame needs of each. */
export class World {
  /** The ids of the scene's nodes and lights, in the order of `Contents.geoms`, `Contents.sites` and `Lighting.lamps`. */
  readonly geoms: number[] = [];
  readonly sites: number[] = [];
  readonly lamps: number[] = [];
  readonly headlight: number | undefined;
  private readonly nodes: number[] = [];
  private lastNode = -1;

  constructor(
    private readonly renderer: Renderer,
    private readonly scene: number,
    private readonly contents: Contents,
  ) {
    const { prefix, geoms, sites, lighting, cameras, skybox } = contents;
    const addShape = ({ template }: Shape, semanticId?: number): number =>
      this.keep(renderer.addMeshHierarchy(scene, prefix + template, { semanticId }));
    for (const geom of geoms) this.geoms.push(addShape(geom, geom.index + 1));
    for (const site of sites) this.sites.push(addShape(site));
    for (const { light, position, direction } of lighting?.lamps ?? []) {
      const node = this.addLight(light);
      writeAim(this.matrices(), node, position, direction, 0);
      this.lamps.push(node);
    }
    this.headlight = lighting?.headlight && this.addLight(lighting.headlight);
    const { cam_xpos, cam_xmat } = cameras.freePose;
    if (this.headlight !== undefined) writePose(this.matrices(), this.headlight, cam_xpos, cam_xmat, 0);
    renderer.setEnvironment(scene, {
      ambient: lighting?.ambient,
      ...(skybox && { map: skybox, showMap: true, mapLighting: false }),
    });
  }

  matrices(): Float32Array {
    const matrices = this.renderer.transformations(this.scene);
    if (matrices.length > 16 * this.lastNode) return matrices;
    throw new ManyviewError('invalid-argument', `Scene ${this.scene} was cleared. Add the MuJoCo model to it again.`);
  }

  remove(): void {
    const { renderer, scene, contents } = this;
    const isCleared = renderer.transformations(scene).length <= 16 * this.lastNode;
    if (!isCleared) for (const node of this.nodes) renderer.removeNode(scene, node);
    if (contents.skybox) renderer.setEnvironment(scene, { map: null, showMap: false, mapLighting: true });
  }

  private addLight(light: Light): number {
    const node = this.keep(this.renderer.addEmptyNode(this.scene));
    this.renderer.addLight(this.scene, { ...light, node });
    return node;
  }

  private keep(node: number): number {
    this.nodes.push(node);
    this.lastNode = Math.max(this.lastNode, node);
    return node;
  }
}
