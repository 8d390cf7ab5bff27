import { toList } from '../gltf/topology.js';
import { limits } from '../limits.js';
import { List, Positions } from '../meshes/list.js';
import type { RawMesh } from '../meshes/raw-mesh.js';
import { cutEars } from '../meshes/triangulate.js';
import { VertexJoiner } from '../meshes/vertex-joiner.js';
import { type ColladaDocument, child, children, describe, type Element } from './document.js';
import { type Input, type Inputs, inputsOf } from './inputs.js';

/** The kinds of primitive that glTF has too, with its number for each. */
const modes: Record<string, number> = { lines: 1, linestrips: 3, triangles: 4, tristrips: 5, trifans: 6 };

export function primitivesOf(geometry: Element): Element[] {
  const isPrimitive = ({ name }: Element): boolean =>
    Object.hasOwn(modes, name) || name === 'polylist' || name === 'polygons';
  const hasCorners = (primitive: Element): boolean =>
    children(primitive).some(({ name }) => name === 'p' || name === 'ph');
  return children(child(geometry, 'mesh') ?? child(geometry, 'convex_mesh'))
    .filter(isPrimitive)
    .filter(hasCorners);
}

/** Reads a `<triangles>`, `<polylist>`, `<polygons>`, or strips, fans or lines, with the UVs of one set. */
export function readPrimitive(primitive: Element, uvSet: string | undefined, document: ColladaDocument): RawMesh {
  const { job } = document;
  const inputs = inputsOf(primitive, uvSet, document);
  const joiner = new VertexJoiner();
  const read = (list: Element | undefined): Uint32Array => readCorners(list, inputs, joiner, document);
  const lists = children(primitive, 'p').map(read);
  const holed = children(primitive, 'ph').map((polygon) => [child(polygon, 'p'), ...children(polygon, 'h')].map(read));
  const vertices = gatherVertices(inputs, joiner);

  if (primitive.name === 'polylist') {
    const corners = concatenate(lists);
    const sizes = document.numbers(child(primitive, 'vcount'));
    if (!sizes.every((size) => size >>> 0 === size) || sizes.reduce((sum, size) => sum + size, 0) !== corners.length) {
      throw job.invalid(`the <vcount> of ${describe(primitive)} does not add up to its ${corners.length} corners`);
    }
    return { ...vertices, corners, faceSizes: Uint32Array.from(sizes) };
  }
  if (primitive.name === 'polygons') {
    for (const outlines of holed) {
      const polygon = concatenate(outlines);
      if (polygon.length > limits.concaveCorners) {
        throw job.tooLarge(
          `the corner count of a face of ${describe(primitive)}`,
          polygon.length,
          limits.concaveCorners,
        );
      }
      let start = 0;
      const holes = outlines.slice(0, -1).map(({ length }) => (start += length));
      const ears = Uint32Array.from(cutEars(vertices.positions, polygon, holes), (corner) => polygon[corner]);
      for (let i = 0; i < ears.length; i += 3) lists.push(ears.subarray(i, i + 3));
    }
    return { ...vertices, corners: concatenate(lists), faceSizes: Uint32Array.from(lists, ({ length }) => length) };
  }
  const indices = concatenate(lists.map((list) => toList(list, modes[primitive.name]) as Uint32Array));
  return primitive.name.startsWith('line')
    ? { ...vertices, corners: new Uint32Array(), lines: indices }
    : { ...vertices, corners: indices };
}

/** The vertex of each corner in a `<p>`. */
function readCorners(
  list: Element | undefined,
  inputs: Inputs,
  joiner: VertexJoiner,
  document: ColladaDocument,
): Uint32Array {
  const { stride, position, uv, normal, color } = inputs;
  const values = document.numbers(list);
  const invalid = (text: string): Error => document.job.invalid(`${describe(list as Element)} ${text}`);
  if (values.length % stride !== 0) throw invalid(`has ${values.length} indices, though each corner has ${stride}`);
  const indexOf = (input: Input | undefined, at: number): number => {
    const index = input ? values[at + input.offset] : -1;
    // Some exporters write -1 for a corner that has no UV.
    if ((index === -1 && input !== position) || (index >>> 0 === index && index < (input as Input).count)) return index;
    throw invalid(`has the index ${index}, out of range for ${input?.count} elements`);
  };
  const corners = new Uint32Array(values.length / stride);
  for (let corner = 0, at = 0; corner < corners.length; corner++, at += stride) {
    corners[corner] = joiner.join(indexOf(position, at), indexOf(uv, at), indexOf(normal, at), indexOf(color, at));
  }
  return corners;
}

function gatherVertices({ position, uv, normal, color }: Inputs, joiner: VertexJoiner): Omit<RawMesh, 'corners'> {
  const [positionOf, uvOf, normalOf, colorOf] = joiner.keys();
  const positions = new Positions(positionOf.length);
  for (const index of positionOf) positions.add(position.get(index, 0), position.get(index, 1), position.get(index, 2));
  const gather = (input: Input, indices: Int32Array, width: number, absent: number): Float32Array => {
    const values = new Float32Array(width * indices.length).fill(absent);
    for (let vertex = 0; vertex < indices.length; vertex++) {
      for (let c = 0; c < Math.min(width, 3) && indices[vertex] >= 0; c++)
        values[width * vertex + c] = input.get(indices[vertex], c);
    }
    return values;
  };
  return {
    positions: positions.values(),
    origin: positions.origin,
    uvs: uv && gather(uv, uvOf, 2, 0).map((value, i) => (i & 1 ? 1 - value : value)),
    normals: normal && !normalOf.includes(-1) ? gather(normal, normalOf, 3, 0) : undefined,
    colors: color && gather(color, colorOf, 4, 1),
  };
}

function concatenate(lists: Uint32Array[]): Uint32Array {
  if (lists.length === 1) return lists[0];
  const all = new List(Uint32Array);
  for (const list of lists) for (const value of list) all.push(value);
  return all.values();
}
