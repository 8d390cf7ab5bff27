import { vec3 } from 'gl-matrix';
import { SHORTEST } from '../common/json.js';
import { quote } from '../common/paths.js';
import type { Frame } from '../common/transforms.js';
import type { ArticulatedPlan, PartPlan, RigidPlan } from './plan.js';
import type { ArticulatedAttributes, ArticulatedInstance, Instance, RigidAttributes } from './schema.js';
import type { DatasetFiles } from './template-set.js';

/** What of a scene bears on its parts. */
export interface PartContext {
  translationOrigin?: string;
  warn: DatasetFiles['warn'];
}

/** The cosine up to which `up` and `front` count as perpendicular. */
const MAX_SKEW = 1e-4;

/** An instance's value where it has one, else its template's. */
function specified(own: string | undefined, inherited: string | undefined): string | undefined {
  return own === undefined || own === 'unspecified' || own === 'unknown' ? inherited : own;
}

function planPart(instance: Instance, template: RigidAttributes, { translationOrigin }: PartContext): PartPlan {
  const { uniform_scale: uniform = 1, non_uniform_scale: stretch = [1, 1, 1] } = instance;
  const origin = instance.translation_origin;
  const isForcedFlat = template.force_flat_shading ?? template.requires_lighting === false;
  return {
    name: instance.template_name,
    translation: instance.translation ?? [0, 0, 0],
    rotation: instance.rotation ?? [1, 0, 0, 0],
    scale: (template.scale ?? [1, 1, 1]).map((factor, axis) => factor * uniform * stretch[axis]),
    placesCentre: origin === 'com' || (origin !== 'asset_local' && translationOrigin !== 'asset_local'),
    // Habitat's "none" is -1 or 0, and the renderer's is 0.
    semanticId: Math.max(0, template.semantic_id ?? 0),
    isFlat: isForcedFlat || specified(instance.shader_type, template.shader_type) === 'flat',
    isVisible: instance.is_instance_visible ?? true,
  };
}

export function planRigid(instance: Instance, template: RigidAttributes, context: PartContext): RigidPlan {
  return {
    ...planPart(instance, template, context),
    model: template.render_asset ?? template.collision_asset,
    frame: planFrame(template.up, template.front, instance.template_name, context),
    centreOfMass: template.COM,
  };
}

export function planArticulated(
  instance: ArticulatedInstance,
  template: ArticulatedAttributes,
  context: PartContext,
): ArticulatedPlan {
  const { uniform_scale: scale = 1, render_asset: skin } = template;
  const mode = specified(instance.render_mode, template.render_mode);
  const showsSkin = skin !== undefined && mode !== 'link_visuals' && mode !== 'none';
  return {
    ...planPart(instance, { ...template, scale: [scale, scale, scale] }, context),
    urdf: template.urdf_filepath,
    skin: showsSkin ? skin : undefined,
    showsLinks: mode !== 'none' && (!showsSkin || mode === 'both'),
    jointPose: instance.initial_joint_pose,
    linkOrder: specified(instance.link_order, template.link_order) === 'urdf_order' ? 'file' : 'tree',
  };
}

export function planFrame(
  up: number[] = [0, 1, 0],
  front: number[] = [0, 0, -1],
  name: string,
  { warn }: PartContext,
): Frame | undefined {
  const lengths = vec3.length(up) * vec3.length(front);
  if (lengths > SHORTEST && Math.abs(vec3.dot(up, front)) <= MAX_SKEW * lengths) return { up, front };
  const message = `${quote(name)} has an up [${up}] and a front [${front}] that are not perpendicular. As in Habitat, it is not turned.`;
  warn({ code: 'invalid-frame', message });
  return undefined;
}
