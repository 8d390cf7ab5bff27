// What is read of Habitat's configuration files. Physics, navigation and user data are not looked at.
import * as v from 'valibot';
import { ManyviewError } from '../../api/errors.js';
import * as json from '../common/json.js';
import { printable } from '../common/paths.js';

const { dictionary, flag, keyword, list, number, object, text, vector } = json;

type Members<Entries extends v.ObjectEntries> = { [Name in keyof Entries]?: v.InferOutput<Entries[Name]> };

/** An object whose members may all be absent. A `null` counts as absent, so that it overrides no default. */
function optional<Entries extends v.ObjectEntries>(entries: Entries): v.GenericSchema<unknown, Members<Entries>> {
  const members = Object.entries(entries).map(([name, schema]) => [name, v.nullish(schema)]);
  const withoutNulls = v.transform((given: object): unknown =>
    Object.fromEntries(Object.entries(given).filter(([, value]) => value != null)),
  );
  const schema: v.GenericSchema = v.pipe(object(Object.fromEntries(members)), withoutNulls as never);
  return schema as v.GenericSchema<unknown, Members<Entries>>;
}

/** Requires one member of an `optional` object. */
function requiring<Type extends object, Name extends keyof Type & string>(
  name: Name,
  schema: v.GenericSchema<unknown, Type>,
): v.GenericSchema<unknown, Type & Required<Pick<Type, Name>>> {
  const has = v.check((value: Type) => value[name] !== undefined, `should have a "${name}"`);
  return v.pipe(schema, has) as v.GenericSchema<unknown, Type & Required<Pick<Type, Name>>>;
}

const shaderType = keyword('material', 'flat', 'phong', 'pbr', 'unspecified', 'unknown');
const translationOrigin = keyword('com', 'asset_local', 'default', 'unknown');
const semanticMembers = {
  semantic_asset: text,
  semantic_descriptor_filename: text,
  semantic_up: vector,
  semantic_front: vector,
};
const articulationMembers = {
  link_order: keyword('tree_traversal', 'urdf_order', 'unspecified'),
  render_mode: keyword('default', 'skin', 'link_visuals', 'none', 'both', 'unspecified'),
};

export interface RigidAttributes {
  render_asset?: string;
  /** Drawn where there is no render asset. */
  collision_asset?: string;
  up?: number[];
  front?: number[];
  scale?: number[];
  COM?: number[];
  semantic_id?: number;
  shader_type?: string;
  force_flat_shading?: boolean;
  /** Before Habitat-Sim 0.2.2: the opposite of `force_flat_shading`. */
  requires_lighting?: boolean;
}

const rigidMembers = {
  render_asset: text,
  collision_asset: text,
  up: vector,
  front: vector,
  scale: vector,
  semantic_id: json.semanticId,
  shader_type: shaderType,
  force_flat_shading: flag,
  requires_lighting: flag,
};

export const objectSchema: v.GenericSchema<unknown, RigidAttributes> = optional({ ...rigidMembers, COM: vector });
export const stageSchema = optional({ ...rigidMembers, ...semanticMembers });
export const semanticSchema = optional(semanticMembers);

export const articulatedSchema = optional({
  urdf_filepath: text,
  render_asset: text,
  uniform_scale: number,
  semantic_id: json.semanticId,
  shader_type: shaderType,
  ...articulationMembers,
});

const light = optional({
  type: keyword('point', 'directional', 'spot'),
  position: vector,
  direction: vector,
  color: json.color,
  intensity: number,
  position_model: keyword('global', 'camera', 'object'),
  spot: optional({ innerConeAngle: number, outerConeAngle: number }),
});

export const lightingSchema = optional({
  lights: dictionary(light),
  positive_intensity_scale: number,
  negative_intensity_scale: number,
});

const instanceMembers = {
  template_name: v.pipe(text, v.nonEmpty('should name a template')),
  translation: vector,
  rotation: json.quaternion,
  uniform_scale: number,
  non_uniform_scale: vector,
  translation_origin: translationOrigin,
  shader_type: shaderType,
  is_instance_visible: flag,
};
const instance = requiring('template_name', optional(instanceMembers));
const jointPose = v.lazy((pose) => (Array.isArray(pose) ? list(number) : dictionary(number)));
const articulatedInstance = requiring(
  'template_name',
  optional({ ...instanceMembers, ...articulationMembers, initial_joint_pose: jointPose }),
);

export const sceneSchema = optional({
  stage_instance: instance,
  object_instances: list(instance),
  articulated_object_instances: list(articulatedInstance),
  translation_origin: translationOrigin,
  default_lighting: text,
  semantic_scene_instance: text,
});

export interface Section<Attributes> {
  default_attributes?: Attributes;
  /** By file extension, the folders, files and globs to search. */
  paths?: Record<string, string[]>;
  configs?: { original_file?: string; template_handle?: string; attributes?: Attributes }[];
}

function section<Attributes>(
  attributes: v.GenericSchema<unknown, Attributes>,
): v.GenericSchema<unknown, Section<Attributes>> {
  const config = optional({ original_file: text, template_handle: text, attributes });
  return optional({ default_attributes: attributes, paths: dictionary(list(text)), configs: list(config) });
}

export const datasetSchema = optional({
  stages: section(stageSchema),
  objects: section(objectSchema),
  articulated_objects: section(articulatedSchema),
  light_setups: section(lightingSchema),
  scene_instances: section(sceneSchema),
  semantic_scene_descriptor_instances: section(semanticSchema),
});

/** The members of that last section that are not a section's own: each gives a name to a file. */
export const descriptorNamesSchema = optional({ semantic_scene_descriptor_instances: dictionary(v.unknown()) });

export type DatasetConfig = v.InferOutput<typeof datasetSchema>;
export type StageAttributes = v.InferOutput<typeof stageSchema>;
export type SemanticAttributes = v.InferOutput<typeof semanticSchema>;
export type ArticulatedAttributes = v.InferOutput<typeof articulatedSchema>;
export type LightAttributes = v.InferOutput<typeof light>;
export type LightingAttributes = v.InferOutput<typeof lightingSchema>;
export type Instance = v.InferOutput<typeof instance>;
export type ArticulatedInstance = v.InferOutput<typeof articulatedInstance>;
export type SceneAttributes = v.InferOutput<typeof sceneSchema>;

/** Parses and checks a configuration file. Errors name `path` and the place in the JSON. */
export function parseConfig<Type>(schema: v.GenericSchema<unknown, Type>, source: string, path: string): Type {
  const trimmed = source.trim();
  let value: unknown;
  try {
    value = JSON.parse(trimmed);
  } catch (cause) {
    throw new ManyviewError('invalid-file', `${printable(path)} ${json.diagnoseJson(trimmed, cause)}`, { cause });
  }
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  const fault = json.describeIssue(result.issues[0]).replace(/^\./, '').replace(/^ /, 'the file ');
  throw new ManyviewError('invalid-file', `${printable(path)}: ${fault}.`);
}
