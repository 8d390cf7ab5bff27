import { mat4, quat } from 'gl-matrix';
import { identity } from '../geometry.js';
import { limits } from '../limits.js';
import type { Document } from './document.js';
import type { GltfNode } from './schema.js';

/** A node as one path from a root reaches it. */
export interface Visit {
  index: number;
  node: GltfNode;
  parent: Visit | undefined;
  world: Float64Array;
  visible: boolean;
}

/** A document's nodes, checked to have no cycle and a bounded depth. */
export class NodeGraph {
  private readonly document: Document;
  private readonly parents = new Map<number, number>();
  /** By node: the visits that it takes with all beneath it, and how many levels that is. */
  private readonly measures: { size: number; height: number }[] = [];
  private readonly lone = new Map<number, Visit>();
  private readonly visitOrder = new Map<number, number>();
  private visitCount = 0;

  constructor(document: Document) {
    this.document = document;
    const open = new Set<number>();
    for (let index = 0; index < document.json.nodes.length; index++) this.measure(index, open);
  }

  /** The roots of the default scene; in a file without scenes, the nodes without a parent. */
  roots(): number[] {
    const { scenes, scene = 0 } = this.document.json;
    if (scenes.length === 0) return this.orphans();
    const roots = new Set(this.document.get('scenes', scene, 'scene').nodes);
    for (const index of roots) this.document.get('nodes', index, `scenes[${scene}]`);
    // Some exporters list every node in the scene, children too.
    return [...roots].filter((index) => {
      for (let up = this.parents.get(index); up !== undefined; up = this.parents.get(up)) {
        if (roots.has(up)) return false;
      }
      return true;
    });
  }

  /** Depth first. A node with two parents, which glTF forbids but viewers draw, is visited once for each. */
  walk(roots: number[]): Visit[] {
    for (const root of roots) this.visitCount += this.measures[root].size;
    if (this.visitCount > limits.parts) {
      throw this.document.job.tooLarge('the count of nodes, by every path', this.visitCount, limits.parts);
    }
    const visits: Visit[] = [];
    const descend = (index: number, parent: Visit | undefined): void => {
      const visit = this.visit(index, parent);
      visits.push(visit);
      for (const child of visit.node.children) descend(child, visit);
    };
    for (const root of roots) descend(root, undefined);
    return visits;
  }

  /** Visits one node from its root. A joint needs this, since it may lie under another root than the mesh that it moves. */
  locate(index: number): Visit {
    const parent = this.parents.get(index);
    const visit = this.lone.get(index) ?? this.visit(index, parent === undefined ? undefined : this.locate(parent));
    this.lone.set(index, visit);
    return visit;
  }

  /** A node's place in a depth-first walk of the whole file, the scene's roots first. */
  order(index: number): number {
    if (this.visitOrder.size === 0) {
      const { nodes } = this.document.json;
      const descend = (node: number): void => {
        if (this.visitOrder.has(node)) return;
        this.visitOrder.set(node, this.visitOrder.size);
        for (const child of nodes[node].children) descend(child);
      };
      for (const root of [...this.roots(), ...this.orphans()]) descend(root);
    }
    return this.visitOrder.get(index) as number;
  }

  private orphans(): number[] {
    return [...this.document.json.nodes.keys()].filter((index) => !this.parents.has(index));
  }

  private visit(index: number, parent: Visit | undefined): Visit {
    const node = this.document.json.nodes[index];
    const world = localTransform(node);
    if (parent) mat4.multiply(world, parent.world, world);
    const visible = parent?.visible !== false && node.extensions.KHR_node_visibility?.visible !== false;
    return { index, node, parent, world, visible };
  }

  private measure(index: number, open: Set<number>): { size: number; height: number } {
    if (this.measures[index]) return this.measures[index];
    const { job, json } = this.document;
    const tooDeep = (depth: number): Error =>
      job.tooLarge(`the depth of nesting at nodes[${index}]`, depth, limits.nodeDepth);
    if (open.has(index)) throw job.invalid(`the nodes form a cycle: nodes[${index}] is its own ancestor`);
    if (open.add(index).size > limits.nodeDepth) throw tooDeep(open.size);
    const measure = { size: 1, height: 1 };
    for (const child of json.nodes[index].children) {
      this.document.get('nodes', child, `nodes[${index}].children`);
      if (!this.parents.has(child)) this.parents.set(child, index);
      const { size, height } = this.measure(child, open);
      measure.size += size;
      measure.height = Math.max(measure.height, height + 1);
    }
    if (measure.height > limits.nodeDepth) throw tooDeep(measure.height);
    open.delete(index);
    this.measures[index] = measure;
    return measure;
  }
}

export function localTransform({ matrix, translation, rotation, scale }: GltfNode): Float64Array {
  return matrix ? Float64Array.from(matrix) : compose(translation, rotation, scale);
}

type Numbers = number[] | Float32Array;

export function compose(
  translation: Numbers = [0, 0, 0],
  rotation?: Numbers,
  scale: Numbers = [1, 1, 1],
): Float64Array {
  // Files round their quaternions, which would scale a little if they were taken as they are.
  const turn = rotation ? quat.normalize([0, 0, 0, 1], rotation) : [0, 0, 0, 1];
  return mat4.fromRotationTranslationScale(identity(), turn, translation, scale) as Float64Array;
}
