import { barePath } from './filepath.js';
import type { Bone, Creation, Keyframe, Load, RecordedLight, RigidTransform } from './keyframe.js';

export interface Rig {
  readonly id: number;
  readonly boneNames: string[];
  readonly instances: Set<Instance>;
  pose?: Bone[];
}

export interface Instance {
  /** The lowest that was free at its creation. It depends on the keyframes alone, not on the seeks that led here. */
  readonly slot: number;
  readonly creation: Creation;
  readonly load?: Load;
  readonly rig?: Rig;
  transform?: RigidTransform;
  semanticId: number;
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
  /** Undefined until the recording sets some. */
  lights?: RecordedLight[];
  userTransforms: NonNullable<Keyframe['userTransforms']> = [];

  private readonly loads = new Map<string, Load>();
  private readonly rigs = new Map<number, Rig>();
  /** No slot below this one is free. */
  private searchFrom = 0;

  advance(keyframe: Keyframe): void {
    for (const load of keyframe.loads ?? []) this.loads.set(barePath(load.filepath), load);
    for (const { id, boneNames } of keyframe.rigCreations ?? []) {
      this.rigs.set(id, { id, boneNames, instances: new Set() });
    }
    for (const { instanceKey, creation } of keyframe.creations ?? []) this.create(instanceKey, creation);
    for (const { instanceKey, metadata } of keyframe.metadata ?? []) this.update(instanceKey, metadata.semanticId);
    for (const instanceKey of keyframe.deletions ?? []) this.delete(instanceKey);
    for (const { instanceKey, state } of keyframe.stateUpdates ?? []) {
      this.update(instanceKey, state.semanticId, state.absTransform);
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
    const load = this.loads.get(barePath(creation.filepath));
    const instance: Instance = { slot, creation, load, rig: this.rigs.get(creation.rigId ?? -1), semanticId: 0 };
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

  private update(key: number, semanticId: number | null | undefined, transform?: RigidTransform): void {
    const instance = this.instances.get(key);
    if (!instance) return;
    // Habitat's "none" is -1, and the renderer's is 0.
    instance.semanticId = Math.max(0, semanticId ?? instance.semanticId);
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

/** A semantic-only mesh is a second copy of the stage, which would hide the real one. */
function isDrawn(creation: Creation): boolean {
  return creation.isRGBD !== false;
}

/** The paths of what the keyframes draw at any time. */
export function pathsDrawn(keyframes: readonly Keyframe[]): Set<string> {
  return pathsOf(keyframes.flatMap(({ creations }) => creations?.map(({ creation }) => creation) ?? []));
}

/** The paths of what the keyframes create and do not delete again. */
export function pathsLeft(keyframes: readonly Keyframe[]): Set<string> {
  const alive = new Map<number, Creation>();
  for (const { creations, deletions } of keyframes) {
    for (const { instanceKey, creation } of creations ?? []) alive.set(instanceKey, creation);
    for (const instanceKey of deletions ?? []) alive.delete(instanceKey);
  }
  return pathsOf([...alive.values()]);
}

function pathsOf(creations: Creation[]): Set<string> {
  return new Set(creations.filter(isDrawn).map(({ filepath }) => barePath(filepath)));
}
