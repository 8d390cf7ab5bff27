import { sequence } from '../geometry.js';
import type { Job } from '../job.js';
import { viewOf } from '../text.js';
import { List, Positions } from './list.js';
import type { RawMesh } from './raw-mesh.js';
import { Scanner } from './scanner.js';

// The facets' normals are passed over: many writers leave them zero, and the winding says the same.

export function readBinaryStl(bytes: Uint8Array, job: Job): RawMesh {
  const view = viewOf(bytes);
  // A writer that streams may never come back to fill in the count.
  const count = view.getUint32(80, true) || Math.floor((bytes.length - 84) / 50);
  if (84 + 50 * count > bytes.length) {
    throw job.invalid(
      `the STL is truncated: ${count} triangles need ${84 + 50 * count} bytes, but it has ${bytes.length}`,
    );
  }
  const positions = new Float32Array(9 * count);
  for (let triangle = 0, to = 0; triangle < count; triangle++) {
    for (let from = 96 + 50 * triangle, end = from + 36; from < end; from += 4)
      positions[to++] = view.getFloat32(from, true);
  }
  return { positions, origin: [0, 0, 0], corners: sequence(3 * count) };
}

/** Reads all the solids of a file as one mesh. */
export function readTextStl(bytes: Uint8Array, job: Job): RawMesh {
  const scanner = new Scanner(bytes, job);
  const positions = new Positions();
  const faceSizes = new List(Uint32Array);
  /** How many vertices the open facet has so far, if one is open. */
  let size: number | undefined;
  let ended = false;
  while (scanner.more()) {
    const start = scanner.offset;
    const word = scanner.word();
    ended = word.startsWith('end') && word !== 'endloop' && word !== 'endfacet';
    if (word === 'vertex' && size !== undefined) {
      positions.add(scanner.number(), scanner.number(), scanner.number());
      size++;
    } else if (word === 'facet' && size === undefined) {
      size = 0;
      // The normal, which some writers leave out.
      while (scanner.more() && scanner.word() !== 'outer');
    } else if (word === 'endfacet' && size !== undefined) {
      if (size < 3) throw scanner.invalid(`a facet has ${size} vertices`);
      faceSizes.push(size);
      size = undefined;
    } else if (size === undefined && (ended || /^(solid|color)/.test(word))) {
      scanner.skipLine();
    } else if (word !== 'loop' && word !== 'endloop') {
      scanner.offset = start;
      throw scanner.unexpected(size === undefined ? '"facet"' : '"vertex" or "endfacet"');
    }
  }
  if (!ended) throw scanner.unexpected(size === undefined ? '"endsolid"' : '"endfacet"');
  const corners = sequence(positions.length / 3);
  return { positions: positions.values(), origin: positions.origin, corners, faceSizes: faceSizes.values() };
}
