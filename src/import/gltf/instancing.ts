import type { Accessors } from './accessors.js';
import { Attributes } from './attributes.js';
import type { Document } from './document.js';
import { compose, type Visit } from './node-graph.js';

interface Instances {
  count: number;
  transform(index: number): Float64Array;
}

/** The transforms that `EXT_mesh_gpu_instancing` puts beneath a node, if it has any. */
export function instancesOf({ index, node }: Visit, accessors: Accessors, { job }: Document): Instances | undefined {
  const named = node.extensions.EXT_mesh_gpu_instancing?.attributes;
  if (!named || Object.keys(named).length === 0) return undefined;
  const place = `the instancing of nodes[${index}]`;
  const attributes = new Attributes(job);
  const read = (name: string, type: 'VEC3' | 'VEC4'): Float32Array | undefined =>
    named[name] === undefined
      ? undefined
      : attributes.exact(accessors.get(named[name], place), type, `${name} in ${place}`);
  const [translations, rotations, scales] = [
    read('TRANSLATION', 'VEC3'),
    read('ROTATION', 'VEC4'),
    read('SCALE', 'VEC3'),
  ];

  const counts = new Set<number>();
  if (translations) counts.add(translations.length / 3);
  if (rotations) counts.add(rotations.length / 4);
  if (scales) counts.add(scales.length / 3);
  if (counts.size > 1) throw job.invalid(`the attributes in ${place} differ in count: ${[...counts].join(', ')}`);
  // Where the instances have only custom attributes, they all coincide.
  const [count = 1] = counts;
  const transform = (i: number): Float64Array =>
    compose(
      translations?.subarray(3 * i, 3 * i + 3),
      rotations?.subarray(4 * i, 4 * i + 4),
      scales?.subarray(3 * i, 3 * i + 3),
    );
  return { count, transform };
}
