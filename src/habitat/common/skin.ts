import { mat4 } from 'gl-matrix';
import type { Renderer, Skeleton } from '../../api/types.js';
import { quote } from './paths.js';

/** Gives a bone's rigid transformation, if it has one. The array may be the same each time. */
type BoneMatrix = (bone: number) => mat4 | undefined;

const bonesToTemplate = new Float32Array(16);

/** Turns a rig's bones, all in one space, into a template's joints, as Habitat's classic renderer does. */
export class Skin {
  private readonly skeleton: Skeleton;
  /** For each joint, the index of its bone, or -1. */
  private readonly bones: number[];
  private readonly rootBone: number;
  private readonly pose: Float32Array;
  private readonly jointMatrices: Float32Array[];

  /** `undefined` where the rig has nothing to move. */
  static bind(renderer: Renderer, template: string, boneNames: readonly string[]): Skin | undefined {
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
  joints(boneMatrix: BoneMatrix): Float32Array {
    const { restPose, bindPose, meshTransformation } = this.skeleton;
    const root = boneMatrix(this.rootBone);
    if (!root) return restPose;
    mat4.invert(bonesToTemplate, root);
    mat4.multiply(bonesToTemplate, meshTransformation, bonesToTemplate);
    this.pose.set(bindPose);
    this.jointMatrices.forEach((joint, index) => {
      const posed = this.bones[index] < 0 ? undefined : boneMatrix(this.bones[index]);
      if (posed) mat4.multiply(joint, bonesToTemplate, posed);
      else mat4.multiply(joint, meshTransformation, joint);
    });
    return this.pose;
  }
}
