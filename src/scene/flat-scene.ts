import type { Mesh } from '../assets/mesh.js';
import type { Rig } from '../assets/rig.js';
import type { Shape } from '../assets/template.js';
import { AFFINE } from '../math/affine.js';
import { cached } from '../math/cached.js';
import type { ResolvedAppearance, ShowIn } from './appearance.js';
import { FlatMesh } from './flat-mesh.js';
import { NONE, type NodeTree } from './node-tree.js';

/** What is flattened of a scene. Each array is indexed by node. */
interface SceneGraph {
  readonly tree: NodeTree;
  readonly templates: readonly ({ shape: Shape } | undefined)[];
  readonly appearances: readonly ResolvedAppearance[];
  readonly bakes: readonly (Float64Array | undefined)[];
}

/** Which nodes one drawing shows: those that share a bit with `layers`, and whose `showIn` is not `hides`. */
export interface NodeFilter {
  readonly layers: number;
  readonly hides: Exclude<ShowIn, 'all'>;
}

/** The transform at offset `to` becomes the one at `outer` times `inner`, or times itself. */
interface Product {
  readonly to: number;
  readonly outer: number;
  readonly inner: Float64Array | undefined;
}

/** An instance with a rig, and the range of its meshes. */
interface Rigged {
  readonly node: number;
  readonly rig: Rig;
  readonly first: number;
  readonly end: number;
}

/**
 * A scene as a list of meshes: all that holds while things only move or change colour. It counts on an array of affine
 * transforms that starts with each node's own, and that `products` takes to world space.
 */
export class FlatScene {
  readonly meshes: Mesh[] = [];
  /** A `FlatMesh` record for each mesh. */
  readonly records: Int32Array;
  readonly products: Product[] = [];
  readonly rigged: Rigged[] = [];
  /** The length of the array of transforms. */
  transformsEnd: number;
  /** Some node shows in `semanticId` alone, or in all but that. */
  splitsOutputs = false;
  /** The layers that all nodes are in. */
  private commonLayers = ~0;
  private filtered?: Map<string, FlatScene>;

  /** @param revision The library's, whose templates can be replaced beneath their instances. */
  constructor(
    private readonly graph: SceneGraph,
    readonly revision: number,
    filter?: NodeFilter,
  ) {
    const { tree, appearances, templates } = graph;
    this.transformsEnd = tree.end * AFFINE;
    const records: number[] = [];
    const visible: boolean[] = new Array(tree.end);
    for (let root = 0; root < tree.end; root++) {
      if (tree.parentOf(root) !== NONE) continue;
      for (let node = root; node !== NONE; node = tree.next(node, root)) {
        const parent = tree.parentOf(node);
        if (parent !== NONE) this.products.push({ to: node * AFFINE, outer: parent * AFFINE, inner: undefined });
        const { layers, showIn } = appearances[node];
        visible[node] = appearances[node].visible && (parent === NONE || visible[parent]);
        const template = templates[node];
        if (!template || !visible[node] || (filter && (!(layers & filter.layers) || showIn === filter.hides))) continue;
        this.commonLayers &= layers;
        this.splitsOutputs ||= showIn !== 'all';
        this.addInstance(node, template.shape, records);
      }
    }
    this.records = new Int32Array(records);
  }

  /** The same scene with only the nodes that pass a filter. Mostly all do, and no copy is made. */
  through(filter: NodeFilter): FlatScene {
    if (this.commonLayers & filter.layers && !this.splitsOutputs) return this;
    this.filtered ??= new Map();
    return cached(
      this.filtered,
      `${filter.layers} ${filter.hides}`,
      () => new FlatScene(this.graph, this.revision, filter),
    );
  }

  private addInstance(node: number, { meshes, rig }: Shape, records: number[]): void {
    const baked = this.compose(node * AFFINE, this.graph.bakes[node]);
    const first = this.meshes.length;
    if (rig && meshes.length > 0) this.rigged.push({ node, rig, first, end: first + meshes.length });
    for (const { mesh, transform } of meshes) {
      this.meshes.push(mesh);
      const at = records.length;
      for (let word = 0; word < FlatMesh.Words; word++) records.push(0);
      records[at + FlatMesh.Node] = node;
      records[at + FlatMesh.Transform] = this.compose(baked, transform);
      records[at + FlatMesh.Level] = mesh.levels[0].slot;
    }
  }

  private compose(outer: number, inner: Float64Array | undefined): number {
    if (!inner) return outer;
    const to = this.transformsEnd;
    this.transformsEnd += AFFINE;
    this.products.push({ to, outer, inner });
    return to;
  }
}

/** Whether one flat scene holds for a node with either appearance. */
export function flattenAlike(a: ResolvedAppearance, b: ResolvedAppearance): boolean {
  return a.visible === b.visible && a.layers === b.layers && a.showIn === b.showIn;
}
