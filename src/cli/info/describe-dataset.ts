import { existsSync } from 'node:fs';
import { modelsOf, type PartPlan, type ScenePlan, urdfsOf } from '../../habitat/config/plan.js';
import { planScene } from '../../habitat/config/plan-scene.js';
import { isPrimitive } from '../../habitat/primitives.js';
import type { Input } from '../inputs/find-inputs.js';
import { type LocalDataset, openDataset } from '../inputs/local-dataset.js';
import { counted, printable, printWarning } from '../shared/terminal.js';
import { table } from './table.js';

/** A row for each scene of a dataset, or for each part of one scene. It reads no model, and needs no device. */
export async function describeDataset({ path, scene }: Input): Promise<string> {
  const warned = new Set<string>();
  const dataset = await openDataset(path, ({ message }) => {
    if (!warned.has(message)) printWarning({ message });
    warned.add(message);
  });
  const lines = scene === undefined ? await describeAll(dataset) : await describeScene(dataset, scene);
  return lines.map(printable).join('\n');
}

async function describeAll(dataset: LocalDataset): Promise<string[]> {
  const { catalog } = dataset;
  const rows: string[][] = [];
  const missing = new Set<string>();
  for (const name of catalog.sceneNames) {
    const plan = await planScene(catalog, name);
    const lacking = missingFrom(dataset, plan);
    for (const path of lacking) missing.add(path);
    const counts = [plan.objects.length, plan.articulatedObjects.length, lacking.length].map(String);
    rows.push([name, plan.stage?.model ?? 'none', lightsOf(plan), ...counts].map(printable));
  }
  const sets = [
    await catalog.stages(),
    await catalog.objects(),
    await catalog.articulatedObjects(),
    await catalog.lightSetups(),
  ];
  const totals = [counted(rows.length, 'scene'), ...sets.map(({ all, kind }) => counted(all.length, kind.noun))];
  const heading = ['scene', 'stage', 'lights', 'objects', 'articulated', 'missing'];
  return [
    `${catalog.label}: a Habitat dataset of ${totals.join(', ')}`,
    ...(rows.length > 0 ? table([heading, ...rows], [3, 4, 5]) : []),
    ...[...missing].map((path) => `  missing: ${path}`),
  ];
}

async function describeScene(dataset: LocalDataset, name: string): Promise<string[]> {
  const plan = await planScene(dataset.catalog, name);
  const { stage, semanticMesh, objects, articulatedObjects } = plan;
  const row = (kind: string, part: PartPlan, file: string = ''): string[] => {
    const translation = part.translation.map((value) => Number(value.toFixed(3))).join(' ');
    return [kind, part.name, file, translation, String(part.semanticId)].map(printable);
  };
  const rows = [
    ...(stage ? [row('stage', stage, stage.model)] : []),
    ...(stage && semanticMesh ? [row('labels', stage, semanticMesh.model)] : []),
    ...objects.map((object) => row('object', object, object.model)),
    ...articulatedObjects.map((object) => row('articulated', object, object.urdf)),
  ];
  const totals = `${counted(objects.length, 'object')}, ${counted(articulatedObjects.length, 'articulated object')}`;
  return [
    `${name}: a scene of ${dataset.catalog.label}, with ${totals}, and ${lightsOf(plan)} lights`,
    ...table([['part', 'template', 'file', 'translation', 'semantic id'], ...rows], [4]),
    ...missingFrom(dataset, plan).map((path) => `  missing: ${path}`),
  ];
}

function lightsOf({ lighting }: ScenePlan): string {
  return lighting ? String(Object.keys(lighting.lights ?? {}).length || 'default') : 'no';
}

function missingFrom({ locate }: LocalDataset, plan: ScenePlan): string[] {
  const files = [...modelsOf(plan), ...urdfsOf(plan), ...(plan.semanticMesh ? [plan.semanticMesh.model] : [])];
  return [...plan.missing.keys(), ...files.filter((path) => !isPrimitive(path) && !existsSync(locate(path)))];
}
