import { mat4 } from 'gl-matrix';
import type { Bounds, Mat4, Renderer } from '../api/types.js';
import { transformBounds } from '../habitat/common/bounds.js';
import { Skin } from '../habitat/common/skin.js';
import { rigidMatrix } from '../habitat/common/transforms.js';
import { appearanceIn, fixedOptions, type Surroundings } from './appearance.js';
import type { Assets } from './assets.js';
import type { Bone } from './keyframe.js';
import { isSemanticOnly } from './paths-drawn.js';
import type { Instance, World } from './world.js';

/** An instance's node, and what the renderer was last told of it. */
interface PlacedInstance {
  readonly node: number;
  readonly template: string;
  readonly bake: Mat4;
  readonly skin?: Skin;
  instance: Instance;
  semanticId: number;
  pose?: Bone[];
}

const IDENTITY = mat4.create();
const matrix = new Float32Array(16);

/** Keeps a scene's nodes like a world's instances. Other nodes in the scene are left alone. */
export class Stage {
  private readonly renderer: Renderer;
  private readonly scene: number;
  private readonly assets: Assets;
  /** The instances that have a node, by slot. */
  private readonly placed = new Map<number, PlacedInstance>();
  private world?: World;
  private surroundings: Surroundings = { isFlat: false, hasSemanticMesh: false };

  constructor(renderer: Renderer, scene: number, assets: Assets) {
    this.renderer = renderer;
    this.scene = scene;
    this.assets = assets;
  }

  node(slot: number): number | undefined {
    return this.placed.get(slot)?.node;
  }

  /** Costs as much as has changed, if `world` is the one shown last. */
  show(world: World): void {
    const { changed, slots } = world;
    if (world !== this.world) for (const slot of this.placed.keys()) changed.add(slot);
    this.world = world;

    let lastArrival = -1;
    let anyLeft = false;
    for (const slot of changed) {
      const instance = slots[slot];
      const shown = this.placed.get(slot);
      if (shown && instance && looksAlike(shown.instance, instance)) {
        this.update(shown, instance);
        continue;
      }
      if (shown) this.renderer.removeNode(this.scene, shown.node);
      anyLeft ||= shown !== undefined;
      this.placed.delete(slot);
      if (instance && this.assets.template(instance.creation) !== undefined) lastArrival = Math.max(lastArrival, slot);
    }
    if (lastArrival >= 0) this.fill(slots, lastArrival);
    changed.clear();
    this.adapt(world.lights?.length === 0, anyLeft || lastArrival >= 0);
  }

  /** A box in world space for each node that shows in colour. */
  boxes(): Bounds[] {
    const transformations = this.renderer.transformations(this.scene);
    const visible = [...this.placed.values()].filter(({ instance }) => !isSemanticOnly(instance.creation));
    return visible.map(({ node, template, bake }) => {
      mat4.multiply(matrix, transformations.subarray(node * 16, node * 16 + 16), Float32Array.from(bake));
      return transformBounds(this.renderer.meshHierarchyBounds(template), matrix);
    });
  }

  /**
   * The renderer hands out its lowest free id. With vacant slots blocked meanwhile, a slot always gets the same one,
   * so that instance ids, and the winner of a tie in depth, are the same however a keyframe was reached.
   */
  private fill(slots: World['slots'], last: number): void {
    const blockers: number[] = [];
    for (let slot = 0; slot <= last; slot++) {
      if (this.placed.has(slot)) continue;
      const instance = slots[slot];
      const template = instance && this.assets.template(instance.creation);
      if (instance && template !== undefined) this.add(instance, template);
      else blockers.push(this.renderer.addEmptyNode(this.scene));
    }
    for (const node of blockers) this.renderer.removeNode(this.scene, node);
  }

  /** Tells all nodes of a change in their surroundings. */
  private adapt(isFlat: boolean, nodesChanged: boolean): void {
    const before = this.surroundings;
    const hasSemanticMesh = nodesChanged
      ? [...this.placed.values()].some(({ instance }) => isSemanticOnly(instance.creation))
      : before.hasSemanticMesh;
    if (isFlat === before.isFlat && hasSemanticMesh === before.hasSemanticMesh) return;
    this.surroundings = { isFlat, hasSemanticMesh };
    for (const { node, instance } of this.placed.values()) {
      this.renderer.setAppearance(this.scene, node, appearanceIn(this.surroundings, instance));
    }
  }

  private add(instance: Instance, template: string): void {
    const options = { ...fixedOptions(instance, template), ...appearanceIn(this.surroundings, instance) };
    const node = this.renderer.addMeshHierarchy(this.scene, template, options);
    const skin = instance.rig && Skin.bind(this.renderer, template, instance.rig.boneNames);
    const shown: PlacedInstance = { node, template, bake: options.bake, skin, instance, semanticId: 0 };
    this.placed.set(instance.slot, shown);
    this.update(shown, instance);
  }

  private update(shown: PlacedInstance, instance: Instance): void {
    const { transform, semanticId, rig } = instance;
    const transformation = transform ? rigidMatrix(matrix, transform.translation, transform.rotation) : IDENTITY;
    this.renderer.setTransformation(this.scene, shown.node, transformation);
    if (semanticId !== shown.semanticId) this.renderer.setAppearance(this.scene, shown.node, { semanticId });
    if (shown.skin && rig?.pose !== shown.pose) {
      const pose = rig?.pose ?? [];
      const joints = shown.skin.joints((bone) => pose[bone] && rigidMatrix(matrix, pose[bone].t, pose[bone].r));
      this.renderer.setPose(this.scene, shown.node, joints);
    }
    shown.instance = instance;
    shown.semanticId = semanticId;
    shown.pose = rig?.pose;
  }
}

/** Whether one node can show both. A seek backwards builds a new world, whose instances then keep their nodes. */
function looksAlike(first: Instance, second: Instance): boolean {
  return (
    first.creation === second.creation && first.load === second.load && first.rig?.boneNames === second.rig?.boneNames
  );
}
