import { mat4 } from 'gl-matrix';
import { identity } from '../geometry.js';
import type { ModelTemplate, Part } from '../model.js';
import type { Accessors } from './accessors.js';
import type { Document } from './document.js';
import type { NodeGraph } from './node-graph.js';
import type { Placement } from './plan.js';
import type { BuiltPrimitive, Primitives } from './primitives.js';

/** Turns the placements of each template into parts, within the limits for the whole file. */
export class TemplateBuilder {
  private readonly document: Document;
  private readonly graph: NodeGraph;
  private readonly accessors: Accessors;
  private readonly primitives: Primitives;

  constructor(document: Document, graph: NodeGraph, accessors: Accessors, primitives: Primitives) {
    this.document = document;
    this.graph = graph;
    this.accessors = accessors;
    this.primitives = primitives;
  }

  async build(placements: Placement[]): Promise<Omit<ModelTemplate, 'name'>> {
    const { job } = this.document;
    // All skins first, in the file's order, so that every rigid mesh can tell whether it lies beneath a joint.
    const skinned = placements.filter(({ visit }) => visit.node.skin !== undefined).map(({ visit }) => visit);
    skinned.sort((a, b) => (a.node.skin as number) - (b.node.skin as number));
    const rig =
      skinned.length > 0 ? new (await import('./rig.js')).Rig(this.document, this.graph, this.accessors) : undefined;
    const instancing = placements.some(({ visit }) => visit.node.extensions.EXT_mesh_gpu_instancing)
      ? await import('./instancing.js')
      : undefined;
    const skins = new Map(skinned.map((visit) => [visit, rig?.addSkin(visit.node.skin as number, visit)]));

    const meshes = [];
    for (const { visit, uses } of placements) {
      const primitives: BuiltPrimitive[] = [];
      for (const use of uses) {
        const built = await this.primitives.get(use);
        if (built) primitives.push(built);
      }
      const instances = instancing?.instancesOf(visit, this.accessors, this.document);
      const count = instances?.count ?? 1;
      const indexCount = primitives.reduce((sum, { primitive }) => sum + primitive.indices.length, 0);
      job.spendParts(count * primitives.length, count * indexCount);
      if (primitives.length > 0) meshes.push({ visit, primitives, instances });
    }

    const parts: Part[] = [];
    for (const { visit, primitives, instances } of meshes) {
      const skin = skins.get(visit);
      for (let i = 0; i < (instances?.count ?? 1); i++) {
        const instance = instances?.transform(i);
        const transform = instance ? (mat4.multiply(identity(), visit.world, instance) as Float64Array) : visit.world;
        if (!transform.every((value) => Number.isFinite(Math.fround(value)))) {
          throw job.invalid(`the transform of nodes[${visit.index}] is not finite`);
        }
        const attachment = rig?.attach(visit, instance);
        for (const { primitive, jointCount } of primitives) {
          if (skin && jointCount > skin.joints.length) {
            const [has, needs] = [skin.joints.length, jointCount - 1];
            throw job.invalid(`the mesh of nodes[${visit.index}] uses joint ${needs}, but its skin has ${has} joints`);
          }
          parts.push({ primitive, transform, skin: primitive.joints ? skin : attachment });
        }
      }
    }
    return { parts, skeleton: rig?.skeleton() };
  }
}
