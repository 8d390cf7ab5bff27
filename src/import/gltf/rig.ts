import { mat4 } from 'gl-matrix';
import { cached } from '../../math/cached.js';
import { firstNonFinite, identity } from '../geometry.js';
import type { ModelSkeleton, Skin } from '../model.js';
import type { Accessors } from './accessors.js';
import { Attributes } from './attributes.js';
import type { Document } from './document.js';
import { localTransform, type NodeGraph, type Visit } from './node-graph.js';

/** The skins of one template, joined into one skeleton. */
export class Rig {
  private readonly document: Document;
  private readonly graph: NodeGraph;
  private readonly accessors: Accessors;
  private readonly skins = new Map<number, Skin>();
  /** The joints, by their node's index, in the skeleton's order. */
  private readonly joints = new Map<number, { slot: number; inverseBind: Float32Array }>();
  private firstMesh: Visit | undefined;

  constructor(document: Document, graph: NodeGraph, accessors: Accessors) {
    this.document = document;
    this.graph = graph;
    this.accessors = accessors;
  }

  /** Adds the skin of a mesh's node to the skeleton. */
  addSkin(index: number, mesh: Visit): Skin {
    this.firstMesh ??= mesh;
    return cached(this.skins, index, () => {
      const { job } = this.document;
      const place = `skins[${index}]`;
      const source = this.document.get('skins', index, `nodes[${mesh.index}]`);
      job.spendBytes(256 * source.joints.length, place);
      const inverseBindMatrices = this.inverseBinds(source.inverseBindMatrices, source.joints.length, place);
      const joints = source.joints.map((node, i) => {
        this.document.get('nodes', node, `${place}.joints`);
        const inverseBind = inverseBindMatrices.subarray(16 * i, 16 * i + 16);
        return cached(this.joints, node, () => ({ slot: this.joints.size, inverseBind })).slot;
      });
      return { joints, inverseBindMatrices };
    });
  }

  /** A skin of one joint that keeps a rigid mesh where it is beneath the nearest joint, if there is one. */
  attach(mesh: Visit, instance: Float64Array | undefined): Skin | undefined {
    if (this.joints.size === 0) return undefined;
    const between: Visit[] = [];
    for (let at: Visit | undefined = mesh; at; at = at.parent) {
      const joint = this.joints.get(at.index);
      if (joint) {
        const offset = instance?.slice() ?? identity();
        for (const { node } of between) mat4.multiply(offset, localTransform(node), offset);
        return { joints: [joint.slot], inverseBindMatrices: this.floats([offset]) };
      }
      between.push(at);
    }
    return undefined;
  }

  skeleton(): ModelSkeleton | undefined {
    const [firstSkin] = this.skins.values();
    if (!this.firstMesh || this.joints.size === 0) return undefined;
    const visits = [...this.joints.keys()].map((node) => this.graph.locate(node));
    const bindPose = [...this.joints.values()].map(
      ({ inverseBind }) => (mat4.invert(identity(), inverseBind) as Float64Array | null) ?? identity(),
    );
    return {
      names: visits.map(({ node, index }) => node.name || `node_${index}`),
      restPose: this.floats(visits.map(({ world }) => world)),
      bindPose: this.floats(bindPose),
      depthFirstJoints: [...new Set(firstSkin.joints)].sort(
        (a, b) => this.graph.order(visits[a].index) - this.graph.order(visits[b].index),
      ),
      meshTransformation: this.floats([this.firstMesh.world]),
    };
  }

  private inverseBinds(accessor: number | undefined, count: number, owner: string): Float32Array {
    if (accessor === undefined) return this.floats(Array.from({ length: count }, identity));
    const { job } = this.document;
    const place = `${owner}.inverseBindMatrices`;
    const matrices = new Attributes(job).exact(this.accessors.get(accessor, place), 'MAT4', place);
    if (matrices.length >= 16 * count) return matrices.subarray(0, 16 * count);
    throw job.invalid(`${owner} has ${count} joints, but ${matrices.length / 16} inverse bind matrices`);
  }

  private floats(matrices: Float64Array[]): Float32Array {
    const floats = new Float32Array(16 * matrices.length);
    for (const [i, matrix] of matrices.entries()) floats.set(matrix, 16 * i);
    if (firstNonFinite(floats) >= 0) throw this.document.job.invalid('the transform of a joint is not finite');
    return floats;
  }
}
