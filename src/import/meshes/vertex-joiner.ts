import { List } from './list.js';

/** How many earlier uses of a position are searched for an equal one. Past that, a vertex is merely repeated. */
const SEARCH_DEPTH = 16;

/** Where each attribute of a corner has an index of its own, makes one vertex of each distinct combination. */
export class VertexJoiner {
  private readonly positions = new List(Int32Array);
  private readonly as = new List(Int32Array);
  private readonly bs = new List(Int32Array);
  private readonly cs = new List(Int32Array);
  /** By vertex: the one before it that has the same position, or -1. */
  private readonly earlier = new List(Int32Array);
  /** For each position, the last vertex that has it, or -1. */
  private readonly latest = new List(Int32Array);

  /** Gives the vertex of a position, which must be in range, and any three 32-bit integers. */
  join(position: number, a: number, b: number, c: number): number {
    const { positions, as, bs, cs, earlier, latest } = this;
    while (latest.length <= position) latest.push(-1);
    let vertex = latest.at(position);
    for (let depth = 0; vertex >= 0 && depth < SEARCH_DEPTH; depth++, vertex = earlier.at(vertex)) {
      if (as.at(vertex) === a && bs.at(vertex) === b && cs.at(vertex) === c) return vertex;
    }
    earlier.push(latest.at(position));
    latest.set(position, positions.length);
    positions.push(position);
    as.push(a);
    bs.push(b);
    cs.push(c);
    return positions.length - 1;
  }

  /** The four arguments of `join`, each as an array by vertex. */
  keys(): Int32Array[] {
    return [this.positions, this.as, this.bs, this.cs].map((list) => list.values());
  }
}
