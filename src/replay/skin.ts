import { mat4 } from 'gl-matrix';
import type { Renderer, Skeleton } from '../api/types.js';
import { quote } from './filepath.js';
import type { Bone } from './keyframe.js';
import { rigidMatrix } from './transforms.js';

const bone = new Float32Array(16);
const worldToTemplate = new Float32Array(16);

/** Turns a rig's bones, in world space, into a template's joints, as Habitat's classic renderer does. */
export class Skin {
  private readonly skeleton: Skeleton;
  /** For each joint, the index of its bone, or -1. */
  private readonly bones: number[];
  private readonly rootBone: number;
  private readonly pose: Float32Array;
  private readonly jointMatrices: Float32Array[];

  /** `undefined` where the rig has nothing to move. */
  static bind(renderer: Renderer, template: string, boneNames: string[]): Skin | undefined {
    const skeleton = renderer.meshHierarchySkeleton(template);
    if (!skeleton) return undefined;
    const bones = renderer.meshHierarchyJoints(template).map((name) => boneNames.indexOf(name));
    const rootJoint = skeleton.depthFirstJoints.find((joint) => bones[joint] >= 0);
    if (rootJoint !== undefined) return new Skin(skeleton, bones, bones[rootJoint]);
    renderer.warn({
      code: 'unmatched-rig',
      message: `${quote(template)} has no joint named like a bone of its rig, and stays at rest. Check the file.`,
    });
    return undefined;
  }

  private constructor(skeleton: Skeleton, bones: number[], rootBone: number) {
    this.skeleton = skeleton;
    this.bones = bones;
    this.rootBone = rootBone;
    this.pose = new Float32Array(bones.length * 16);
    this.jointMatrices = bones.map((_, joint) => this.pose.subarray(joint * 16, joint * 16 + 16));
  }

  /** The joints for `setPose`, in an array that the next call fills again. */
  joints(pose: Bone[] | undefined): Float32Array {
    const { restPose, bindPose, meshTransformation } = this.skeleton;
    const root = pose?.[this.rootBone];
    if (!root) return restPose;
    mat4.invert(worldToTemplate, rigidMatrix(bone, root.t, root.r));
    mat4.multiply(worldToTemplate, meshTransformation, worldToTemplate);
    this.pose.set(bindPose);
    this.jointMatrices.forEach((joint, index) => {
      const posed = pose[this.bones[index]];
      if (posed) mat4.multiply(joint, worldToTemplate, rigidMatrix(bone, posed.t, posed.r));
      else mat4.multiply(joint, meshTransformation, joint);
    });
    return this.pose;
  }
}
