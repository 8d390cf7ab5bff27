import type { Mesh } from '../assets/mesh.js';
import type { Rig } from '../assets/rig.js';
import type { Shape } from '../assets/template.js';
import { AFFINE } from '../math/affine.js';
import type { ResolvedAppearance } from './appearance.js';
import { FlatMesh, Needs } from './flat-mesh.js';
import { NONE } from './node-tree.js';
import type { Scene } from './scene.js';

let stamps = 0;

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
 * A scene, flattened: all that holds while things only move. It counts on an array of affine transforms that starts
 * with each node's own, and that `products` takes to world space.
 */
export class FlatScene {
  readonly meshes: Mesh[] = [];
  /** A `FlatMesh` record for each. */
  readonly records: Int32Array;
  readonly products: Product[] = [];
  readonly rigged: Rigged[] = [];
  /** The length of that array. */
  transformsEnd: number;
  /** Of the exact levels. */
  indexCount = 0;
  /** Some appearance has to be read by the shaders. */
  restyled = false;
  /** Of meshes with such a appearance, or a skin. */
  styleCount = 0;

  /** Tells it from all other flatScenes, and from itself with other ids. */
  stamp = ++stamps;

  /** @param revision Of the library, whose templates can be replaced beneath their instances. */
  constructor(
    scene: Scene,
    readonly revision: number,
  ) {
    const { tree, appearances, templates } = scene;
    this.transformsEnd = tree.end * AFFINE;
    const records: number[] = [];
    const visible: boolean[] = new Array(tree.end);
    for (let root = 0; root < tree.end; root++) {
      if (tree.parentOf(root) !== NONE) continue;
      for (let node = root; node !== NONE; node = tree.next(node, root)) {
        const parent = tree.parentOf(node);
        if (parent !== NONE) this.products.push({ to: node * AFFINE, outer: parent * AFFINE, inner: undefined });
        visible[node] = appearances[node].visible && (parent === NONE || visible[parent]);
        const template = templates[node];
        if (template && visible[node]) this.addInstance(scene, node, template.shape, records);
      }
    }
    this.records = new Int32Array(records);
  }

  updateIds(appearances: readonly ResolvedAppearance[]): void {
    const { records } = this;
    for (let at = 0; at < records.length; at += FlatMesh.Words)
      records[at + FlatMesh.SemanticId] = appearances[records[at + FlatMesh.Node]].semanticId;
    this.stamp = ++stamps;
  }

  private addInstance({ bakes, appearances }: Scene, node: number, { meshes, rig }: Shape, records: number[]): void {
    const { isPlain, semanticId, texture } = appearances[node];
    const baked = this.compose(node * AFFINE, bakes[node]);
    const first = this.meshes.length;
    if (rig) this.rigged.push({ node, rig, first, end: first + meshes.length });
    this.restyled ||= !isPlain;
    for (const { mesh, transform } of meshes) {
      this.meshes.push(mesh);
      const at = records.length;
      const isStyled = !isPlain || mesh.jointBoxes !== undefined;
      records[at + FlatMesh.Node] = node;
      records[at + FlatMesh.Transform] = this.compose(baked, transform);
      records[at + FlatMesh.Level] = mesh.levels[0].slot;
      records[at + FlatMesh.SemanticId] = semanticId;
      records[at + FlatMesh.Needs] = texture ? Needs.StyleAndTexture : isStyled ? Needs.Style : Needs.Nothing;
      if (isStyled) this.styleCount++;
      this.indexCount += mesh.levels[0].indexCount;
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

/** Whether an flatScene holds for either appearance, but for its ids. */
export function flattenAlike(a: ResolvedAppearance, b: ResolvedAppearance): boolean {
  return a.visible === b.visible && a.isPlain === b.isPlain && !a.texture === !b.texture;
}
