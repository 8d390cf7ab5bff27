/** Habitat's writers leave an absent member out; other programs that pass its keyframes on write `null`. */
type Optional<Members> = { [Name in keyof Members]?: Members[Name] | null };

export interface RigidTransform {
  translation: number[];
  /** A quaternion as `[w, x, y, z]`, of any length but 0. */
  rotation: number[];
}

/** How a file is to be shown, once something instances it. */
export type Load = { filepath: string } & Optional<{
  frame: { up: number[]; front: number[] };
  forceFlatShading: boolean;
  /** Before Habitat-Sim 0.2.2: the opposite of `forceFlatShading`. */
  requiresLighting: boolean;
  overridePhongMaterial: Optional<{ diffuse: number[] }>;
}>;

export type Creation = { filepath: string } & Optional<{
  scale: number[];
  /** `false` for a semantic-only mesh. */
  isRGBD: boolean;
  /** `false` for a stage whose labels are in a semantic-only mesh. */
  isSemantic: boolean;
  lightSetupKey: string;
  rigId: number;
}>;

/** A translation, and a rotation as `[w, x, y, z]`, in world space. */
export interface Bone {
  t: number[];
  r: number[];
}

export interface RecordedLight {
  /** With a last number of 1, a position; with 0, the direction of travel. */
  vector: number[];
  color: number[];
  /** `global`, `camera` or `object`, in any letter case. */
  model?: string | null;
}

/** One step of a gfx-replay recording, as Habitat-Sim writes it. Members apply in this order; others are ignored. */
export type Keyframe = Optional<{
  loads: Load[];
  rigCreations: { id: number; boneNames: string[] }[];
  creations: { instanceKey: number; creation: Creation }[];
  metadata: { instanceKey: number; metadata: Optional<{ objectId: number; semanticId: number }> }[];
  deletions: number[];
  stateUpdates: { instanceKey: number; state: { absTransform: RigidTransform; semanticId?: number | null } }[];
  rigUpdates: { id: number; pose: Bone[] }[];
  lightsChanged: boolean;
  lights: RecordedLight[];
  userTransforms: { name: string; transform: RigidTransform }[];
}>;
