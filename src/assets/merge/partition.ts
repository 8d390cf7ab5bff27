/** Cuts merged geometry into chunks that lie close together, so that merging never defeats culling. */
import { transformVector } from '../../math/affine.js';
import { discard } from '../../math/arrays.js';
import { Extent } from '../../math/box.js';
import { CORNERS } from '../mesh.js';
import { elementCount, type Piece } from './merge-plan.js';

// A chunk is a mesh of its own: it has its own hierarchy and levels of detail, and bounds the memory that import works in.
const MAX_CHUNK_ELEMENTS = 65536;
const GRID_CELLS = 1024;

/** The extent of the vertices in use, as the pieces' transforms place them. */
export function extentOf(pieces: readonly Piece[]): Extent {
  const extent = new Extent();
  const point = new Float64Array(3);
  for (const piece of pieces) {
    const { indices, positions } = piece.primitive;
    // Unused vertices do no harm here, so walk whichever list is shorter.
    const byIndex = indices.length < positions.length / 3;
    for (let i = 0, count = byIndex ? indices.length : positions.length / 3; i < count; i++) {
      placeVertex(point, piece, byIndex ? indices[i] : i);
      extent.addPoint(point, 0);
    }
  }
  return extent;
}

export function placeVertex(out: Float64Array, { primitive, transform }: Piece, vertex: number): void {
  const { positions } = primitive;
  out[0] = positions[vertex * 3];
  out[1] = positions[vertex * 3 + 1];
  out[2] = positions[vertex * 3 + 2];
  transformVector(out, transform, 0, out, 1);
}

/**
 * Returns each chunk's elements: triangles, lines or points, numbered through all the pieces. They view one buffer.
 * @param keepOrder For blended surfaces, whose look depends on the file's order.
 */
export function partition(pieces: readonly Piece[], extent: Extent, keepOrder: boolean): Uint32Array[] {
  const count = pieces.reduce((sum, piece) => sum + elementCount(piece), 0);
  const order = new Uint32Array(count);
  for (let element = 0; element < count; element++) order[element] = element;
  if (count <= MAX_CHUNK_ELEMENTS) return [order];
  const codes = new Uint32Array(count);
  if (!keepOrder) writeMortonCodes(codes, pieces, extent);

  const chunksOf = (start: number, end: number): Uint32Array[] => {
    if (end - start <= MAX_CHUNK_ELEMENTS) return [order.subarray(start, end)];
    const middle = splitCell(codes, order, start, end);
    return [...chunksOf(start, middle), ...chunksOf(middle, end)];
  };
  const chunks = chunksOf(0, count);
  discard(codes.buffer);
  return chunks;
}

/** Sorts a range, in place, into the two halves of the least octree cell that holds it. Returns where they meet. */
function splitCell(codes: Uint32Array, order: Uint32Array, start: number, end: number): number {
  let differing = 0;
  for (let i = start + 1; i < end; i++) differing |= codes[i] ^ codes[start];
  if (differing === 0) return (start + end) >>> 1;
  const bit = 1 << (31 - Math.clz32(differing));
  let middle = start;
  for (let i = start; i < end; i++) {
    const code = codes[i];
    if (code & bit) continue;
    const element = order[i];
    codes[i] = codes[middle];
    order[i] = order[middle];
    codes[middle] = code;
    order[middle++] = element;
  }
  return middle;
}

function writeMortonCodes(codes: Uint32Array, pieces: readonly Piece[], extent: Extent): void {
  const scale = (GRID_CELLS - 1) / (extent.size || 1);
  const center = new Float64Array(3);
  let element = 0;
  for (const { primitive, transform } of pieces) {
    const { indices, positions } = primitive;
    const corners = CORNERS[primitive.topology];
    for (let first = 0; first + corners <= indices.length; first += corners) {
      for (let axis = 0; axis < 3; axis++) {
        let sum = 0;
        for (let corner = 0; corner < corners; corner++) sum += positions[indices[first + corner] * 3 + axis];
        center[axis] = sum / corners;
      }
      transformVector(center, transform, 0, center, 1);
      let code = 0;
      for (let axis = 0; axis < 3; axis++) code |= spreadBits((center[axis] - extent.min[axis]) * scale) << axis;
      codes[element++] = code;
    }
  }
}

/** Puts two zeros between each of ten bits. */
function spreadBits(cell: number): number {
  let bits = cell & (GRID_CELLS - 1);
  bits = (bits | (bits << 16)) & 0x030000ff;
  bits = (bits | (bits << 8)) & 0x0300f00f;
  bits = (bits | (bits << 4)) & 0x030c30c3;
  return (bits | (bits << 2)) & 0x09249249;
}
