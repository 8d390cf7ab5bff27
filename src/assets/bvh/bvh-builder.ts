import wasmBase64 from 'virtual:kernel/bvh';
import { sharedKernel, WasmKernel } from '../memory/wasm-kernel.js';
import type { ClusterRanges, Hierarchy } from '../mesh.js';
import { Build, BuildNode, BvhNode, SCRATCH_WORDS } from './records.js';

/** A cluster is the least that is culled. Smaller ones save few triangles and cost draw calls. */
const MAX_CLUSTER_ELEMENTS = 128;

/**
 * Ordinary meshes cost a ray 10 to 60 tests. Past this many, in any part, boxes overlap so much that a ray tests a
 * large share of the triangles and could stall the device. Such a mesh is only ever rasterised.
 */
const MAX_COST = 1000;

interface Elements {
  /** xyz. */
  positions: Float32Array;
  indices: Uint32Array;
  /** 3 for triangles, 2 for lines, 1 for points. */
  corners: number;
  /** Where the order of elements decides the picture. The tree is then only as good as that order. */
  keepsOrder: boolean;
}

/** A hierarchy whose arrays lie in the builder's memory, and last until the next build. */
interface BuiltHierarchy {
  /** The elements, depth first, so that every subtree is one range. */
  order: Int32Array;
  clusters: ClusterRanges;
  hierarchy: Hierarchy | undefined;
}

/** One tree serves both ways of drawing: rays walk all of it, and its top levels are the clusters that are culled. */
export class BvhBuilder extends WasmKernel<{ build(job: number): void }> {
  /** @param elements At most 65,536, so that 16 bits number them. */
  build({ positions, indices, corners, keepsOrder }: Elements): BuiltHierarchy {
    const count = indices.length / corners;
    // A node of fewer than four children has only elements, and at least two.
    const maxNodes = Math.ceil((count * 2) / 3) + 16;
    this.freeAll();
    const job = this.allocate(Build.Words);
    const lengths: [Build, number][] = [
      [Build.Positions, positions.length],
      [Build.Indices, indices.length],
      [Build.Boxes, count * 8],
      [Build.Order, count],
      [Build.Nodes, maxNodes * BvhNode.Words],
      [Build.BuildNodes, maxNodes * BuildNode.Words],
      [Build.Scratch, SCRATCH_WORDS],
    ];
    for (const [field, words] of lengths) {
      const at = this.allocate(words);
      this.ints[job + field] = at;
    }
    const { ints, floats } = this;
    const arrayOf = (field: Build, words: number): Int32Array =>
      ints.subarray(ints[job + field], ints[job + field] + words);
    floats.set(positions, ints[job + Build.Positions]);
    ints.set(indices, ints[job + Build.Indices]);
    ints[job + Build.ElementCount] = count;
    ints[job + Build.Corners] = corners;
    ints[job + Build.KeepsOrder] = Number(keepsOrder);
    this.exports.build(job);

    const nodeCount = ints[job + Build.NodeCount];
    const nodes = arrayOf(Build.Nodes, nodeCount * BvhNode.Words);
    const grid = floats.slice(job + Build.Grid, job + Build.Grid + 4);
    const cost = floats[ints[job + Build.BuildNodes] + BuildNode.Cost];
    return {
      order: arrayOf(Build.Order, count),
      clusters: topLevels(nodes, arrayOf(Build.BuildNodes, nodeCount * BuildNode.Words), corners),
      hierarchy: floats[job + Build.WorstCost] <= MAX_COST ? { nodes, grid, cost } : undefined,
    };
  }
}

export const loadBvhBuilder = sharedKernel(wasmBase64, BvhBuilder);

function topLevels(nodes: Int32Array, buildNodes: Int32Array, corners: number): ClusterRanges {
  const ends: number[] = [];
  const nexts: number[] = [];
  const visit = (node: number): number => {
    const at = node * BuildNode.Words;
    const size = buildNodes[at + BuildNode.End] - buildNodes[at + BuildNode.Start];
    const end = (buildNodes[at + BuildNode.First] + size) * corners;
    const cluster = ends.push(end) - 1;
    if (size > MAX_CLUSTER_ELEMENTS) {
      const firstChild = nodes[node * BvhNode.Words + BvhNode.Children] & 0xffff;
      let childrenEnd = 0;
      for (let i = 0; i < nodes[node * BvhNode.Words + BvhNode.Frame] >>> 29; i++) childrenEnd = visit(firstChild + i);
      // The node's own elements, if it has any, are one more cluster.
      if (childrenEnd < end) nexts[ends.push(end) - 1] = ends.length;
    }
    nexts[cluster] = ends.length;
    return end;
  };
  visit(0);
  return { ends: Uint32Array.from(ends), nexts: Uint32Array.from(nexts) };
}
