import type * as v from 'valibot';
import { withEnding } from './folders.js';
import * as schemas from './schema.js';

/** How the templates of one section of a dataset are read. */
export interface Kind<Attributes> {
  /** What messages call a template of this kind. */
  noun: string;
  /** How the names of this kind's configuration files end. */
  ending: string;
  schema: v.GenericSchema<unknown, Attributes>;
  /** The members that hold a path, relative to the template's folder. */
  pathMembers: readonly string[];
  /** What the path at which a template was found implies, where no attribute says otherwise. */
  implied?(path: string, facts: { isConfigured: boolean; hasDefaults: boolean }): Attributes;
}

const SEMANTIC_PATHS = ['semantic_asset', 'semantic_descriptor_filename'];

export const STAGES: Kind<schemas.StageAttributes> = {
  noun: 'stage',
  ending: '.stage_config.json',
  schema: schemas.stageSchema,
  pathMembers: ['render_asset', 'collision_asset', ...SEMANTIC_PATHS],
  implied(path, { isConfigured, hasDefaults }) {
    if (isConfigured) return {};
    // Habitat takes a bare GLB for a Matterport scan, and `mesh.ply` for a Replica one, unless there are any defaults.
    const isZUp = !hasDefaults && /(\.glb|mesh\.ply)$/.test(path);
    return { render_asset: path, ...(isZUp && { up: [0, 0, 1], front: [0, 1, 0] }) };
  },
};

export const OBJECTS: Kind<schemas.RigidAttributes> = {
  noun: 'object',
  ending: '.object_config.json',
  schema: schemas.objectSchema,
  pathMembers: ['render_asset', 'collision_asset'],
  implied: (path, { isConfigured }) => (isConfigured ? {} : { render_asset: path }),
};

export const ARTICULATED_OBJECTS: Kind<schemas.ArticulatedAttributes> = {
  noun: 'articulated object',
  ending: '.ao_config.json',
  schema: schemas.articulatedSchema,
  pathMembers: ['urdf_filepath', 'render_asset'],
  implied: (path) => ({ urdf_filepath: path.endsWith('.json') ? withEnding(path, '.urdf') : path }),
};

export const LIGHT_SETUPS: Kind<schemas.LightingAttributes> = {
  noun: 'light setup',
  ending: '.lighting_config.json',
  schema: schemas.lightingSchema,
  pathMembers: [],
};

export const SCENES: Kind<schemas.SceneAttributes> = {
  noun: 'scene',
  ending: '.scene_instance.json',
  schema: schemas.sceneSchema,
  pathMembers: [],
};

export const SEMANTICS: Kind<schemas.SemanticAttributes> = {
  noun: 'semantic configuration',
  ending: '.semantic_config.json',
  schema: schemas.semanticSchema,
  pathMembers: SEMANTIC_PATHS,
};
