import { mat4 } from 'gl-matrix';
import type { Bounds, Mat4, Renderer } from '../api/types.js';
import type { Assets } from './assets.js';
import { transformBounds } from './bounds.js';
import { barePath } from './filepath.js';
import type { Bone } from './keyframe.js';
import { lookOf } from './look.js';
import { Skin } from './skin.js';
import { rigidMatrix } from './transforms.js';
import type { Instance, World } from './world.js';

/** An instance's node, and what the renderer was last told of it. */
interface Actor {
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
  /** By slot. */
  private readonly actors = new Map<number, Actor>();
  private world?: World;

  constructor(renderer: Renderer, scene: number, assets: Assets) {
    this.renderer = renderer;
    this.scene = scene;
    this.assets = assets;
  }

  node(slot: number): number | undefined {
    return this.actors.get(slot)?.node;
  }

  /** Costs as much as has changed, if `world` is the one shown last. */
  show(world: World): void {
    const { changed, slots } = world;
    if (world !== this.world) for (const slot of this.actors.keys()) changed.add(slot);
    this.world = world;

    let lastArrival = -1;
    for (const slot of changed) {
      const instance = slots[slot];
      const actor = this.actors.get(slot);
      if (actor && instance && looksAlike(actor.instance, instance)) {
        this.update(actor, instance);
        continue;
      }
      if (actor) this.renderer.removeNode(this.scene, actor.node);
      this.actors.delete(slot);
      if (instance && this.templateOf(instance) !== undefined) lastArrival = Math.max(lastArrival, slot);
    }
    if (lastArrival >= 0) this.fill(slots, lastArrival);
    changed.clear();
  }

  /** A box in world space for each node. */
  boxes(): Bounds[] {
    const transformations = this.renderer.transformations(this.scene);
    return [...this.actors.values()].map(({ node, template, bake }) => {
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
      if (this.actors.has(slot)) continue;
      const instance = slots[slot];
      const template = instance && this.templateOf(instance);
      if (instance && template !== undefined) this.add(instance, template);
      else blockers.push(this.renderer.addEmptyNode(this.scene));
    }
    for (const node of blockers) this.renderer.removeNode(this.scene, node);
  }

  private templateOf({ creation }: Instance): string | undefined {
    return this.assets.template(barePath(creation.filepath));
  }

  private add(instance: Instance, template: string): void {
    const look = lookOf(instance, template);
    const node = this.renderer.addMeshHierarchy(this.scene, template, look);
    const skin = instance.rig && Skin.bind(this.renderer, template, instance.rig.boneNames);
    const actor: Actor = { node, template, bake: look.bake, skin, instance, semanticId: 0 };
    this.actors.set(instance.slot, actor);
    this.update(actor, instance);
  }

  private update(actor: Actor, instance: Instance): void {
    const { transform, semanticId, rig } = instance;
    const transformation = transform ? rigidMatrix(matrix, transform.translation, transform.rotation) : IDENTITY;
    this.renderer.setTransformation(this.scene, actor.node, transformation);
    if (semanticId !== actor.semanticId) this.renderer.setAppearance(this.scene, actor.node, { semanticId });
    if (actor.skin && rig?.pose !== actor.pose) {
      this.renderer.setPose(this.scene, actor.node, actor.skin.joints(rig?.pose));
    }
    actor.instance = instance;
    actor.semanticId = semanticId;
    actor.pose = rig?.pose;
  }
}

/** True too of one instance in two foldings of a recording, so a seek backwards keeps the nodes that it can. */
function looksAlike(first: Instance, second: Instance): boolean {
  return (
    first.creation === second.creation && first.load === second.load && first.rig?.boneNames === second.rig?.boneNames
  );
}
