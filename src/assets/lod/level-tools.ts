/** All that only levels of detail need. A page that asks for none never downloads it. */
import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';

export { CompressedGeometry } from './compressed-geometry.js';
export { readBack } from './read-back.js';
export { simplify } from './simplify.js';

export const ready = Promise.all([MeshoptDecoder.ready, MeshoptEncoder.ready, MeshoptSimplifier.ready]);
