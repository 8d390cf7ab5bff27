import { ManyviewError } from '../../api/errors.js';
import { once } from '../common/parallel.js';
import { normalizePath, printable, quote } from '../common/paths.js';
import { stemOf } from './folders.js';
import { ARTICULATED_OBJECTS, type Kind, LIGHT_SETUPS, OBJECTS, SCENES, SEMANTICS, STAGES } from './kinds.js';
import * as schemas from './schema.js';
import type { Template } from './template.js';
import { type DatasetFiles, TemplateSet } from './template-set.js';

type Scene = Template<schemas.SceneAttributes>;

/** How many names an error offers. */
const NAMES_SHOWN = 8;

/** What a `scene_dataset_config.json` holds. It reads configuration alone, and needs no renderer. */
export class Catalog {
  private readonly indexed = new Map<object, Promise<unknown>>();
  private readonly scenesByName = new Map<string, Scene>();

  /** @param label What errors call the file. */
  static async open(text: string, label: string, files: DatasetFiles): Promise<Catalog> {
    const config = schemas.parseConfig(schemas.datasetSchema, text, label);
    if (Object.keys(config).length === 0) {
      const fault = 'has no "stages", "objects" or "scene_instances". Give a scene_dataset_config.json.';
      throw new ManyviewError('invalid-file', `${printable(label)} ${fault}`);
    }
    const names = schemas.parseConfig(schemas.descriptorNamesSchema, text, label).semantic_scene_descriptor_instances;
    const catalog = new Catalog(label, files, config, new Map(Object.entries(names ?? {})));
    await catalog.nameScenes();
    return catalog;
  }

  private constructor(
    readonly label: string,
    readonly files: DatasetFiles,
    private readonly config: schemas.DatasetConfig,
    private readonly descriptorNames: Map<string, unknown>,
  ) {}

  /** The names of its scene instances or, where it has none, of its stages. */
  get sceneNames(): string[] {
    return [...this.scenesByName.keys()];
  }

  // A section is indexed when first needed, since HSSD's objects lie in over a thousand folders.

  stages(): Promise<TemplateSet<schemas.StageAttributes>> {
    return this.index(STAGES, this.config.stages);
  }

  objects(): Promise<TemplateSet<schemas.RigidAttributes>> {
    return this.index(OBJECTS, this.config.objects);
  }

  articulatedObjects(): Promise<TemplateSet<schemas.ArticulatedAttributes>> {
    return this.index(ARTICULATED_OBJECTS, this.config.articulated_objects);
  }

  lightSetups(): Promise<TemplateSet<schemas.LightingAttributes>> {
    return this.index(LIGHT_SETUPS, this.config.light_setups);
  }

  semantics(): Promise<TemplateSet<schemas.SemanticAttributes>> {
    return this.index(SEMANTICS, this.config.semantic_scene_descriptor_instances);
  }

  scenes(): Promise<TemplateSet<schemas.SceneAttributes>> {
    return this.index(SCENES, this.config.scene_instances);
  }

  /** The file to which the dataset gives this name, among its semantic descriptors. */
  descriptorPath(name: string): string | undefined {
    const path = this.descriptorNames.get(name);
    return typeof path === 'string' ? normalizePath(path) : undefined;
  }

  /** One of `sceneNames` or, in Habitat's order, a scene's handle, a scene's file or a stage's handle. */
  async findScene(name: string): Promise<Scene> {
    const scenes = await this.scenes();
    const isFile = name.endsWith(SCENES.ending);
    const known = this.scenesByName.get(name) ?? (name === '' ? undefined : scenes.find(name));
    if (known || isFile) return known ?? scenes.templateAt(normalizePath(name));
    const stage = name === '' ? undefined : (await this.stages()).find(name);
    if (stage) return sceneOfStage(stage.handle);

    const names = this.sceneNames;
    const some = `${names.slice(0, NAMES_SHOWN).map(quote).join(', ')}${names.length > NAMES_SHOWN ? ', …' : '.'}`;
    const hint = names.length > 0 ? `It has ${some}` : 'Its search paths lead to none at all.';
    throw new ManyviewError('unknown-name', `${printable(this.label)} has no scene or stage ${quote(name)}. ${hint}`);
  }

  private async nameScenes(): Promise<void> {
    let scenes = (await this.scenes()).all;
    if (scenes.length === 0) scenes = (await this.stages()).all.map(({ handle }) => sceneOfStage(handle));
    const uses = new Map<string, number>();
    for (const { handle } of scenes) uses.set(stemOf(handle), (uses.get(stemOf(handle)) ?? 0) + 1);
    for (const scene of scenes) {
      this.scenesByName.set(uses.get(stemOf(scene.handle)) === 1 ? stemOf(scene.handle) : scene.handle, scene);
    }
  }

  private index<Attributes extends object>(
    kind: Kind<Attributes>,
    section: schemas.Section<Attributes> | undefined,
  ): Promise<TemplateSet<Attributes>> {
    const set = once(this.indexed, kind, () => TemplateSet.index(kind, section, this.files));
    return set as Promise<TemplateSet<Attributes>>;
  }
}

function sceneOfStage(handle: string): Scene {
  return { handle, changes: [{ stage_instance: { template_name: handle } }] };
}
