import type { Bone, Creation, Keyframe, RecordedLight, RigidTransform } from './keyframe.js';
import { type Loaded, Loads } from './loads.js';
import { isDrawn } from './paths-drawn.js';

type Metadata = NonNullable<Keyframe['metadata']>[number]['metadata'];

export interface Rig {
  readonly id: number;
  readonly boneNames: string[];
  readonly instances: Set<Instance>;
  pose?: Bone[];
}

export interface Instance extends Readonly<Loaded> {
  /** The lowest slot that was free at its creation. It depends on the keyframes alone, not on the seeks that led here. */
  readonly slot: number;
  readonly creation: Creation;
  readonly rig?: Rig;
  transform?: RigidTransform;
  semanticId: number;
  /** The simulation's id of the object that this instance shows. */
  objectId?: number;
}

/**
 * What some keyframes add up to. It points into them and computes nothing, so folding a whole recording again
 * costs less than one frame, and a seek backwards needs no snapshots.
 */
export class World {
  readonly instances = new Map<number, Instance>();
  readonly slots: (Instance | undefined)[] = [];
  /** Slots that were filled, emptied or updated since this set was last cleared. */
  readonly changed = new Set<number>();
  /** `undefined` until the recording sets lights. */
  lights?: RecordedLight[];
  userTransforms: NonNullable<Keyframe['userTransforms']> = [];

  private readonly loads = new Loads();
  private readonly rigs = new Map<number, Rig>();
  /** No slot below this one is free. */
  private searchFrom = 0;

  advance(keyframe: Keyframe): void {
    this.loads.note(keyframe);
    for (const { id, boneNames } of keyframe.rigCreations ?? []) {
      this.rigs.set(id, { id, boneNames, instances: new Set() });
    }
    for (const { instanceKey, creation } of keyframe.creations ?? []) this.create(instanceKey, creation);
    for (const { instanceKey, metadata } of keyframe.metadata ?? []) this.update(instanceKey, metadata);
    for (const instanceKey of keyframe.deletions ?? []) this.delete(instanceKey);
    for (const { instanceKey, state } of keyframe.stateUpdates ?? []) {
      this.update(instanceKey, { semanticId: state.semanticId }, state.absTransform);
    }
    for (const { id, pose } of keyframe.rigUpdates ?? []) this.pose(id, pose);
    if (keyframe.lightsChanged) this.lights = [...(keyframe.lights ?? [])];
    this.userTransforms = keyframe.userTransforms ?? [];
  }

  private create(key: number, creation: Creation): void {
    // A stream sends the whole scene again when a client reconnects.
    this.delete(key, creation.rigId);
    if (!isDrawn(creation)) return;
    while (this.slots[this.searchFrom]) this.searchFrom++;
    const slot = this.searchFrom;
    const rig = this.rigs.get(creation.rigId ?? -1);
    const instance: Instance = { slot, creation, ...this.loads.find(creation.filepath), rig, semanticId: 0 };
    instance.rig?.instances.add(instance);
    this.instances.set(key, instance);
    this.slots[slot] = instance;
    this.changed.add(slot);
  }

  /** A rig goes with its last instance, so that a stream of episodes does not pile them up. */
  private delete(key: number, keptRigId?: number | null): void {
    const instance = this.instances.get(key);
    if (!instance) return;
    const { slot, rig } = instance;
    this.instances.delete(key);
    this.slots[slot] = undefined;
    this.changed.add(slot);
    this.searchFrom = Math.min(this.searchFrom, slot);
    rig?.instances.delete(instance);
    if (rig?.instances.size === 0 && rig.id !== keptRigId && this.rigs.get(rig.id) === rig) this.rigs.delete(rig.id);
  }

  private update(key: number, { semanticId, objectId }: Metadata, transform?: RigidTransform): void {
    const instance = this.instances.get(key);
    if (!instance) return;
    // Habitat's "none" is -1, and the renderer's is 0.
    instance.semanticId = Math.max(0, semanticId ?? instance.semanticId);
    if (typeof objectId === 'number') instance.objectId = objectId < 0 ? undefined : objectId;
    instance.transform = transform ?? instance.transform;
    this.changed.add(instance.slot);
  }

  private pose(id: number, pose: Bone[]): void {
    const rig = this.rigs.get(id);
    if (!rig) return;
    rig.pose = pose;
    for (const { slot } of rig.instances) this.changed.add(slot);
  }
}
