import { withRoom } from '../math/arrays.js';
import { FreeIds } from './free-ids.js';

export const NONE = -1;
const FREE = -2;

const PARENT = 0;
const FIRST_CHILD = 1;
const NEXT_SIBLING = 2;
const PREVIOUS_SIBLING = 3;
const LINKS = 4;

/** Which node ids are in use, and whose child each is. */
export class NodeTree {
  /** One past the highest id handed out since the last `clear`. */
  end = 0;
  count = 0;
  private links = new Int32Array(0);
  private readonly freeIds = new FreeIds();

  has(node: number): boolean {
    return Number.isInteger(node) && node >= 0 && node < this.end && this.parentOf(node) !== FREE;
  }

  /** `NONE` for a root, and less than that for a free id. */
  parentOf(node: number): number {
    return this.links[node * LINKS + PARENT];
  }

  /** Whether `node` is `root`, or lies beneath it. */
  isWithin(node: number, root: number): boolean {
    let above = node;
    while (above !== root && above !== NONE) above = this.parentOf(above);
    return above === root;
  }

  add(parent: number): number {
    const node = this.freeIds.takeLowest() ?? this.end;
    // An addition that was undone leaves its id free and `end` as it was.
    this.end = Math.max(this.end, node + 1);
    this.count++;

    this.links = withRoom(this.links, this.end * LINKS);
    const { links } = this;
    const sibling = parent === NONE ? NONE : links[parent * LINKS + FIRST_CHILD];
    links.fill(NONE, node * LINKS, (node + 1) * LINKS);
    links[node * LINKS + PARENT] = parent;
    links[node * LINKS + NEXT_SIBLING] = sibling;
    if (sibling !== NONE) links[sibling * LINKS + PREVIOUS_SIBLING] = node;
    if (parent !== NONE) links[parent * LINKS + FIRST_CHILD] = node;
    return node;
  }

  /** Removes a node with all beneath it, and returns them. */
  remove(root: number): number[] {
    const { links } = this;
    const removed: number[] = [];
    for (let node = root; node !== NONE; node = this.next(node, root)) removed.push(node);

    const parent = this.parentOf(root);
    const next = links[root * LINKS + NEXT_SIBLING];
    const previous = links[root * LINKS + PREVIOUS_SIBLING];
    if (next !== NONE) links[next * LINKS + PREVIOUS_SIBLING] = previous;
    if (previous !== NONE) links[previous * LINKS + NEXT_SIBLING] = next;
    else if (parent !== NONE) links[parent * LINKS + FIRST_CHILD] = next;

    for (const node of removed) {
      links[node * LINKS + PARENT] = FREE;
      this.freeIds.add(node);
    }
    this.count -= removed.length;
    return removed;
  }

  /** The step after `node` in a walk of `root`'s subtree that meets parents first, or `NONE`. */
  next(node: number, root: number): number {
    const { links } = this;
    if (links[node * LINKS + FIRST_CHILD] !== NONE) return links[node * LINKS + FIRST_CHILD];
    for (let above = node; above !== root; above = links[above * LINKS + PARENT]) {
      if (links[above * LINKS + NEXT_SIBLING] !== NONE) return links[above * LINKS + NEXT_SIBLING];
    }
    return NONE;
  }

  clear(): void {
    this.end = 0;
    this.count = 0;
    this.freeIds.clear();
  }
}
