import type { Bounds, Mat4, Renderer } from '../../index.js';
import type { Item } from '../files/item.js';
import type { Settings } from '../settings.js';
import { cutAbove } from '../studio/cutaway.js';
import type { Interior, InteriorView } from '../studio/interior.js';
import { STUDIO_MAP } from '../studio/studio-map.js';
import { restPose, turnBounds, UPRIGHT, type UpAxis } from '../studio/upright.js';
import type { Content, Placement } from './content.js';
import { groundAppearance, groundTemplate, groundUnder } from './ground.js';
import { type Camera, type Orbit, perspective } from './orbit.js';

/** What one scene shows, and from where. */
export interface Tile {
  item: Item;
  orbit: Orbit;
}

/** The lights and the studio map share the scene. The map is dimmed too, so that the sun's shadows show. */
const lightShareWithMap = 0.7;
const mapIntensity = 0.65;

/** A tile's scene in a renderer: the file, and the ground and lights around it. */
export class TileScene {
  private readonly ground: number;
  private readonly sun: number;
  private shown?: { content: Content; placement: Placement };
  /** What `arrange` last told the renderer. */
  private arrangement?: string;

  constructor(
    private readonly renderer: Renderer,
    readonly index: number,
    readonly tile: Tile,
    hasMap: boolean,
  ) {
    const { homeAzimuth } = tile.orbit;
    const addLight = (turn: number, height: number, color: number[]): number =>
      renderer.addLight(index, {
        type: 'directional',
        direction: [-Math.sin(homeAzimuth + turn), -height, -Math.cos(homeAzimuth + turn)],
        color: color.map((channel) => channel * (hasMap ? lightShareWithMap : 1)),
      });
    // The sun shines from over the first view's left shoulder, with a cool fill from the other side.
    this.sun = addLight(-1, 1.3, [1, 0.95, 0.87]);
    addLight(1.7, 0.3, [0.2, 0.23, 0.3]);
    renderer.setEnvironment(
      index,
      hasMap ? { ambient: 0, map: STUDIO_MAP, mapIntensity, mapRotation: homeAzimuth } : { ambient: 0.32 },
    );
    this.ground = renderer.addMeshHierarchy(index, groundTemplate, { ...groundAppearance, visible: false });
  }

  get content(): Content | undefined {
    return this.shown?.content;
  }

  async show(content: Content): Promise<void> {
    this.clear();
    this.shown = { content, placement: await content.place(this.index) };
    this.arrangement = undefined;
  }

  clear(): void {
    this.shown?.placement.close();
    this.shown = undefined;
  }

  async seek(keyframe: number): Promise<void> {
    await this.shown?.placement.seek?.(keyframe);
  }

  upAxis({ up }: Settings): UpAxis {
    const usual = this.content?.up;
    return usual ? up || usual : 'y';
  }

  /** The box around the file as it stands in the scene. */
  bounds(settings: Settings): Bounds {
    return turnBounds(this.content?.bounds ?? { min: [0, 0, 0], max: [0, 0, 0] }, UPRIGHT[this.upAxis(settings)]);
  }

  /** A lens has no plane to cut with, so it goes inside. */
  interiorView({ interior, lens }: Settings): InteriorView {
    const view = interior || (this.content?.scenes ? 'cutaway' : 'outside');
    return view === 'cutaway' && lens ? 'inside' : view;
  }

  /** Brings the scene in line with the settings and the joint sliders. */
  arrange(settings: Settings): void {
    if (!this.shown) return;
    const { renderer, index } = this;
    const { joints = [] } = this.shown.content;
    const pose = restPose(joints).map((rest, joint) => this.tile.item.jointValues.get(joints[joint].name) ?? rest);
    // A ceiling would put all beneath it in shadow, cut away or not.
    const shadow = settings.shadows && this.interiorView(settings) === 'outside';
    const arrangement = String([settings.ground, shadow, this.upAxis(settings), pose]);
    if (arrangement === this.arrangement) return;
    this.arrangement = arrangement;
    const { placement } = this.shown;
    if (placement.root !== undefined) renderer.setTransformation(index, placement.root, UPRIGHT[this.upAxis(settings)]);
    renderer.setTransformation(index, this.ground, groundUnder(this.bounds(settings)));
    renderer.setAppearance(index, this.ground, { visible: settings.ground });
    renderer.updateLight(index, this.sun, { shadow });
    placement.setJoints?.(pose);
  }

  camera(settings: Settings, aspect: number, interior: Interior | undefined): Camera {
    const recorded: Mat4 | undefined = this.shown?.placement.recordedView?.(settings.camera);
    if (recorded) return { projection: perspective(Math.PI / 3, aspect, 0.01, 1000), view: recorded };
    const { orbit } = this.tile;
    const bounds = this.bounds(settings);
    const view = this.interiorView(settings);
    if (view === 'inside' && interior) return orbit.cameraAt(interior.standpoint, bounds, aspect);
    const camera = orbit.camera(bounds, aspect, settings.lens !== '');
    const cutHeight = view === 'cutaway' ? interior?.cutHeight : undefined;
    if (cutHeight === undefined) return camera;
    return { ...camera, projection: cutAbove(cutHeight, camera.projection, camera.view) };
  }
}
