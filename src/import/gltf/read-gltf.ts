import type { Job } from '../job.js';
import type { ModelTemplate } from '../model.js';
import type { SideFiles } from '../source/side-files.js';
import { Accessors } from './accessors.js';
import { BufferViews } from './buffer-views.js';
import { type Container, checkVersion } from './container.js';
import { Document } from './document.js';
import { Materials } from './materials.js';
import { NodeGraph } from './node-graph.js';
import { type Naming, planTemplates } from './plan.js';
import { Primitives } from './primitives.js';
import { TemplateBuilder } from './template-builder.js';
import { Textures } from './textures.js';
import { usedViews } from './used-views.js';

/** A whole file that was given as bytes may still lack its name. */
export type ReadTemplate = Omit<ModelTemplate, 'name'> & { name?: string };

/** Reads a glTF or GLB: first what is drawn, from the JSON; then its geometry and its images, side by side. */
export async function readGltf(
  container: Container,
  naming: Naming,
  sideFiles: SideFiles,
  job: Job,
): Promise<ReadTemplate[]> {
  checkVersion(container.json, job);
  const json = container.json as Record<string, unknown>;
  // Before the schema, since an extension that we lack may explain why the rest looks wrong.
  if (json.extensionsRequired) (await import('./extensions.js')).checkRequiredExtensions(json, job);
  const document = new Document(container, job);
  const graph = new NodeGraph(document);
  const plans = planTemplates(document, graph, naming);
  const textures = new Textures(document);
  const materials = new Materials(document, textures);
  const placements = plans.flatMap((plan) => plan.placements);
  for (const { uses } of placements) for (const { material, place } of uses) materials.get(material, place);

  const views = new BufferViews(document);
  await views.load(usedViews(document.json, placements, textures.images()), sideFiles);
  const accessors = new Accessors(document, views);
  const builder = new TemplateBuilder(
    document,
    graph,
    accessors,
    new Primitives(document, views, accessors, materials),
  );
  const buildAll = async (): Promise<Omit<ModelTemplate, 'name'>[]> => {
    const built = [];
    for (const { placements } of plans) built.push(await builder.build(placements));
    return built;
  };
  const [, built] = await Promise.all([textures.decode(views, sideFiles), buildAll()]);
  await materials.convert();
  return built.map((template, i) => ({ name: plans[i].name, ...template }));
}
