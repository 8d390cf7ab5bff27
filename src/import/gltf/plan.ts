import { quote } from '../../api/errors.js';
import { limits } from '../limits.js';
import type { Document } from './document.js';
import type { NodeGraph, Visit } from './node-graph.js';
import type { PrimitiveUse } from './primitives.js';
import { meshViewSchema } from './schema.js';

export interface Naming {
  whole: boolean;
  /** The name of a whole file's template. A file given as bytes may have none. */
  name: string | undefined;
}

/** A node that draws a mesh. */
export interface Placement {
  visit: Visit;
  uses: PrimitiveUse[];
}

interface TemplatePlan {
  /** Absent for a whole file that has no name. */
  name?: string;
  placements: Placement[];
}

/** Works out the templates and what each one draws, from the JSON alone. */
export function planTemplates(document: Document, graph: NodeGraph, naming: Naming): TemplatePlan[] {
  const { json, job } = document;
  let useCount = 0;
  const place = (visits: Visit[]): Placement[] =>
    visits.flatMap((visit) => {
      const uses = visit.visible ? usesOf(visit, document) : [];
      useCount += uses.length;
      if (useCount > limits.parts) throw job.tooLarge('the count of placed primitives', useCount, limits.parts);
      return uses.length > 0 ? [{ visit, uses }] : [];
    });
  const roots = graph.roots().map((index) => ({ index, placements: place(graph.walk([index])) }));
  const whole = (): TemplatePlan[] => [{ name: naming.name, placements: roots.flatMap((root) => root.placements) }];
  if (naming.whole || json.scenes.length === 0) return whole();

  const plans = new Map<string, TemplatePlan>();
  for (const { index, placements } of roots) {
    const { name } = json.nodes[index];
    if (placements.length === 0 && (!name || plans.has(name))) continue;
    if (name && !plans.get(name)?.placements.length) {
      plans.set(name, { name, placements });
      continue;
    }
    // The roots' names cannot tell the templates apart.
    if (naming.name !== undefined) return whole();
    const remedy = 'so the file becomes one template, as with whole: true, which needs a name. Pass name.';
    if (name) throw job.error('name-in-use', `two root nodes are named ${quote(name)}, ${remedy}`);
    throw job.error('unnamed-root', `the root nodes[${index}] holds meshes but has no name, ${remedy}`);
  }
  return [...plans.values()];
}

function usesOf({ index, node }: Visit, document: Document): PrimitiveUse[] {
  if (node.mesh === undefined) return [];
  const mesh = document.get('meshes', node.mesh, `nodes[${index}]`);
  // Habitat's `MAGNUMX_mesh_views`.
  const isView = typeof node.extras === 'object' && node.extras !== null && 'meshViewIndexCount' in node.extras;
  const view = isView ? document.check(meshViewSchema, node.extras, `nodes[${index}].extras`) : undefined;
  return mesh.primitives.map((source, i) => ({
    source,
    place: `meshes[${node.mesh}].primitives[${i}]`,
    material: view?.meshViewMaterial === -1 ? undefined : (view?.meshViewMaterial ?? source.material),
    view,
    morphWeights: node.weights ?? mesh.weights,
    skinned: node.skin !== undefined,
  }));
}
