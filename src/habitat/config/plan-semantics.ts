import { isNotFound, type Missing } from '../common/missing-assets.js';
import { quote } from '../common/paths.js';
import { parseSemanticTable, type SemanticTable, tableBeside } from '../common/semantic-table.js';
import type { Catalog } from './catalog.js';
import { withEnding } from './folders.js';
import { SEMANTICS } from './kinds.js';
import { type PartContext, planFrame } from './part-plans.js';
import type { SemanticMeshPlan } from './plan.js';
import type { SceneAttributes, SemanticAttributes, StageAttributes } from './schema.js';

/** The mesh that carries a stage's labels, as the scene's semantic configuration or else the stage's gives it. */
export async function planSemanticMesh(
  catalog: Catalog,
  scene: SceneAttributes,
  stage: StageAttributes,
  context: PartContext,
  missing: Missing,
): Promise<SemanticMeshPlan | undefined> {
  const ofScene = await readSceneSemantics(catalog, scene.semantic_scene_instance);
  const semantics = { ...stage, ...ofScene };
  const model = semantics.semantic_asset ?? (await matterportMeshOf(catalog, stage));
  if (model === undefined) return undefined;

  const byDefault = [(await catalog.stages()).defaults, (await catalog.semantics()).defaults];
  const isOptional = byDefault.some((defaults) => defaults?.semantic_asset?.includes('%%'));
  const { semantic_up: up = stage.up, semantic_front: front = stage.front } = semantics;
  const plan = { model, frame: planFrame(up, front, model, context), isOptional };

  // Only HM3D's descriptors hold colours. Matterport's and Replica's meshes hold their ids themselves.
  const descriptor = semantics.semantic_descriptor_filename;
  const tablePath = descriptor?.toLowerCase().endsWith('.txt') ? descriptor : tableBeside(model);
  if (tablePath === undefined) return plan;
  let table: SemanticTable | undefined;
  try {
    table = parseSemanticTable(await catalog.files.readText(tablePath), tablePath);
  } catch (error) {
    if (!isNotFound(error)) throw error;
    if (/\.ply$/i.test(model)) return plan;
    if (!isOptional) missing.set(tablePath, error.message);
    else
      context.warn({ code: 'missing-labels', message: `${quote(tablePath)} is missing, so its stage has no labels.` });
    return undefined;
  }
  return { ...plan, table };
}

async function readSceneSemantics(catalog: Catalog, name: string = ''): Promise<SemanticAttributes> {
  if (name === '') return {};
  const path = catalog.descriptorPath(name);
  if (path !== undefined && !path.endsWith(SEMANTICS.ending)) return { semantic_descriptor_filename: path };
  const semantics = await catalog.semantics();
  const template = path === undefined ? semantics.find(name) : await semantics.templateAt(path);
  // Most of these files hold only the outlines of rooms, and a scene draws as well without.
  const attributes = template && semantics.attributesOf(template);
  return (await attributes?.catch((error) => (isNotFound(error) ? {} : Promise.reject(error)))) ?? {};
}

/** Habitat looks for this file beside a stage that is found as a bare model. */
async function matterportMeshOf(
  catalog: Catalog,
  { render_asset: model }: StageAttributes,
): Promise<string | undefined> {
  if (model === undefined || !(await catalog.stages()).all.some(({ handle }) => handle === model)) return undefined;
  const path = withEnding(model, '_semantic.ply');
  return (await catalog.files.folders.has(path)) ? path : undefined;
}
