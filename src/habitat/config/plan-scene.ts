import { ManyviewError } from '../../api/errors.js';
import { NO_LIGHTS } from '../common/default-lighting.js';
import { isNotFound, type Missing } from '../common/missing-assets.js';
import { mapParallel } from '../common/parallel.js';
import { normalizePath, printable, quote } from '../common/paths.js';
import { isPrimitive } from '../primitives.js';
import type { Catalog } from './catalog.js';
import { type PartContext, planArticulated, planRigid } from './part-plans.js';
import type { RigidPlan, ScenePlan } from './plan.js';
import { planSemanticMesh } from './plan-semantics.js';
import type { Instance, LightingAttributes, SceneAttributes } from './schema.js';
import type { TemplateSet } from './template-set.js';

const EMPTY_STAGE = 'NONE';
/** Habitat has an object template for each primitive, at this scale. */
const PRIMITIVE_SCALE = [0.1, 0.1, 0.1];
/** Tells a file's path from a part of a handle. */
const FILE_NAME = /\.(json|urdf|glb|gltf|obj|ply|stl|dae)$/i;

/** Reads the configuration of one scene, and of the templates that it uses. */
export async function planScene(catalog: Catalog, name: string, withSemantics: boolean = true): Promise<ScenePlan> {
  const template = await catalog.findScene(name);
  const scene = await (await catalog.scenes()).attributesOf(template).catch((error) => {
    throw isNotFound(error) ? new ManyviewError(error.code, `${printable(template.handle)}: ${error.message}.`) : error;
  });
  if (!scene.stage_instance) {
    throw new ManyviewError('invalid-file', `${printable(template.handle)}: stage_instance is missing.`);
  }
  return new ScenePlanner(catalog, scene).plan(scene.stage_instance, withSemantics);
}

class ScenePlanner {
  private readonly missing: Missing = new Map();
  private readonly context: PartContext;

  constructor(
    private readonly catalog: Catalog,
    private readonly scene: SceneAttributes,
  ) {
    this.context = { translationOrigin: scene.translation_origin, warn: catalog.files.warn };
  }

  async plan(stageInstance: Instance, withSemantics: boolean): Promise<ScenePlan> {
    const { catalog, scene, context, missing } = this;
    const stageName = stageInstance.template_name;
    const stage = stageName === EMPTY_STAGE ? undefined : await this.read(await catalog.stages(), stageName);
    const objects = await mapParallel(scene.object_instances ?? [], (instance) => this.planObject(instance));
    const articulatedObjects = await mapParallel(scene.articulated_object_instances ?? [], async (instance) => {
      const template = await this.read(await catalog.articulatedObjects(), instance.template_name);
      this.require(template, template?.urdf_filepath, instance, 'urdf_filepath');
      return planArticulated(instance, template ?? {}, context);
    });
    return {
      stage: stageName === EMPTY_STAGE ? undefined : { ...this.planRigid(stageInstance, stage), placesCentre: false },
      semanticMesh:
        stage && withSemantics ? await planSemanticMesh(catalog, scene, stage, context, missing) : undefined,
      objects,
      articulatedObjects,
      lighting: await this.planLighting(scene.default_lighting ?? NO_LIGHTS),
      missing: new Map([...missing].sort()),
    };
  }

  private async planObject(instance: Instance): Promise<RigidPlan> {
    const name = instance.template_name;
    const objects = await this.catalog.objects();
    const isBuiltIn = isPrimitive(name) && !objects.find(name);
    const template = isBuiltIn ? { render_asset: name, scale: PRIMITIVE_SCALE } : await this.read(objects, name);
    return this.planRigid(instance, template);
  }

  private planRigid(instance: Instance, template: Parameters<typeof planRigid>[1] | undefined): RigidPlan {
    const plan = planRigid(instance, template ?? {}, this.context);
    this.require(template, plan.model, instance, 'render_asset');
    return plan;
  }

  /** A setup that is not found has no lights of its own, and so gets the default ones, as in Habitat. */
  private async planLighting(name: string): Promise<LightingAttributes | undefined> {
    if (name === NO_LIGHTS) return undefined;
    if (name === '') return {};
    const setups = await this.catalog.lightSetups();
    if (setups.find(name) || FILE_NAME.test(name)) return (await this.read(setups, name)) ?? {};
    const message = `The dataset has no light setup ${quote(name)}. Habitat's default lights stand in for it.`;
    this.context.warn({ code: 'missing-lights', message });
    return {};
  }

  /** Notes a template that is not found, and gives `undefined` for it. */
  private async read<Type extends object>(set: TemplateSet<Type>, name: string): Promise<Type | undefined> {
    const template = set.find(name) ?? (FILE_NAME.test(name) ? await set.templateAt(normalizePath(name)) : undefined);
    try {
      if (template) return await set.attributesOf(template);
      this.missing.set(name, `the dataset's search paths lead to no ${set.kind.noun} of that name`);
    } catch (error) {
      if (!isNotFound(error)) throw error;
      this.missing.set(template?.configPath ?? name, error.message);
    }
    return undefined;
  }

  private require(template: object | undefined, value: unknown, instance: Instance, member: string): void {
    if (!template || value !== undefined) return;
    const message = `${printable(this.catalog.label)}: the template of ${quote(instance.template_name)} has no ${member}.`;
    throw new ManyviewError('invalid-file', message);
  }
}
