import type { Mesh } from '../assets/mesh.js';
import type { Rig } from '../assets/rig.js';
import type { Shape } from '../assets/template.js';
import { AFFINE } from '../math/affine.js';
import type { Look } from './looks.js';
import { NONE } from './node-tree.js';
import type { Scene } from './scene.js';
import { Needs, Shown } from './shown.js';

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
export class Outline {
  readonly meshes: Mesh[] = [];
  /** A `Shown` record for each. */
  readonly shown: Int32Array;
  readonly products: Product[] = [];
  readonly rigged: Rigged[] = [];
  /** The length of that array. */
  transformsEnd: number;
  /** Of the exact levels. */
  indexCount = 0;
  /** Some look has to be read by the shaders. */
  restyled = false;
  /** Of meshes with such a look, or a skin. */
  styleCount = 0;

  /** Tells it from all other outlines, and from itself with other ids. */
  stamp = ++stamps;

  /** @param revision Of the library, whose templates can be replaced beneath their instances. */
  constructor(
    scene: Scene,
    readonly revision: number,
  ) {
    const { tree, looks, templates } = scene;
    this.transformsEnd = tree.end * AFFINE;
    const shown: number[] = [];
    const visible: boolean[] = new Array(tree.end);
    for (let root = 0; root < tree.end; root++) {
      if (tree.parentOf(root) !== NONE) continue;
      for (let node = root; node !== NONE; node = tree.next(node, root)) {
        const parent = tree.parentOf(node);
        if (parent !== NONE) this.products.push({ to: node * AFFINE, outer: parent * AFFINE, inner: undefined });
        visible[node] = looks[node].visible && (parent === NONE || visible[parent]);
        const template = templates[node];
        if (template && visible[node]) this.addInstance(scene, node, template.shape, shown);
      }
    }
    this.shown = new Int32Array(shown);
  }

  updateIds(looks: readonly Look[]): void {
    const { shown } = this;
    for (let at = 0; at < shown.length; at += Shown.Words)
      shown[at + Shown.SemanticId] = looks[shown[at + Shown.Node]].semanticId;
    this.stamp = ++stamps;
  }

  private addInstance({ bakes, looks }: Scene, node: number, { placements, rig }: Shape, shown: number[]): void {
    const { isPlain, semanticId, texture } = looks[node];
    const baked = this.compose(node * AFFINE, bakes[node]);
    const first = this.meshes.length;
    if (rig) this.rigged.push({ node, rig, first, end: first + placements.length });
    this.restyled ||= !isPlain;
    for (const { mesh, transform } of placements) {
      this.meshes.push(mesh);
      const at = shown.length;
      const isStyled = !isPlain || mesh.jointBoxes !== undefined;
      shown[at + Shown.Node] = node;
      shown[at + Shown.Transform] = this.compose(baked, transform);
      shown[at + Shown.Level] = mesh.levels[0].slot;
      shown[at + Shown.SemanticId] = semanticId;
      shown[at + Shown.Needs] = texture ? Needs.StyleAndTexture : isStyled ? Needs.Style : Needs.Nothing;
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

/** Whether an outline holds for either look, but for its ids. */
export function outlineAlike(a: Look, b: Look): boolean {
  return a.visible === b.visible && a.isPlain === b.isPlain && !a.texture === !b.texture;
}
