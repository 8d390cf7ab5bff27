import { quote } from '../job.js';
import { limits } from '../limits.js';
import type { Document } from './document.js';
import type { NodeGraph, Visit } from './node-graph.js';
import type { PrimitiveUse } from './primitives.js';
import { meshViewSchema } from './schema.js';

export interface Naming {
  whole: boolean;
  /** Throws if the file has no name. */
  wholeName(): string;
}

/** A node that draws a mesh. */
export interface Placement {
  visit: Visit;
  uses: PrimitiveUse[];
}

interface TemplatePlan {
  /** Absent for a whole file. */
  name?: string;
  placements: Placement[];
}

/** Works out the templates and what each one draws, from the JSON alone. */
export function planTemplates(document: Document, graph: NodeGraph, whole: boolean): TemplatePlan[] {
  const { json, job } = document;
  let useCount = 0;
  const place = (visits: Visit[]): Placement[] =>
    visits.flatMap((visit) => {
      const uses = visit.visible ? usesOf(visit, document) : [];
      useCount += uses.length;
      if (useCount > limits.parts) throw job.tooLarge('the count of placed primitives', useCount, limits.parts);
      return uses.length > 0 ? [{ visit, uses }] : [];
    });
  if (whole || json.scenes.length === 0) return [{ placements: place(graph.walk(graph.roots())) }];

  const plans = new Map<string, TemplatePlan>();
  for (const root of graph.roots()) {
    const { name } = json.nodes[root];
    const placements = place(graph.walk([root]));
    if (placements.length === 0 && (!name || plans.has(name))) continue;
    const remedy = 'or pass whole: true to make the file one template.';
    if (!name)
      throw job.error('unnamed-root', `the root nodes[${root}] holds meshes but has no name. Name it, ${remedy}`);
    if (plans.get(name)?.placements.length) {
      throw job.error('name-in-use', `two root nodes are named ${quote(name)}. Rename one, ${remedy}`);
    }
    plans.set(name, { name, placements });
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
