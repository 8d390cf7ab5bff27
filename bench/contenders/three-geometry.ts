import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';
import { BufferAttribute, BufferGeometry, type TypedArray } from 'three';

await Promise.all([MeshoptEncoder.ready, MeshoptSimplifier.ready]);

/** Gives the corners of an STL's triangles one vertex where they meet. Its material has to shade it flat. */
export function weld({ attributes: { position } }: BufferGeometry): BufferGeometry {
  const indices = MeshoptSimplifier.generatePositionRemap(position.array as Float32Array, 3);
  return new BufferGeometry().setAttribute('position', position).setIndex(new BufferAttribute(indices, 1));
}

/** Orders triangles and vertices for the vertex cache, drops unused vertices, and uses 16-bit indices if they do. */
export function optimizeVertexOrder(source: BufferGeometry): BufferGeometry {
  if (!source.index) return source;
  const indices = Uint32Array.from(source.index.array);
  const [newIndexOf, vertexCount] = MeshoptEncoder.reorderMesh(indices, true, false);
  const geometry = new BufferGeometry();
  geometry.setIndex(new BufferAttribute(vertexCount < 0xffff ? Uint16Array.from(indices) : indices, 1));
  for (const [name, attribute] of Object.entries(source.attributes)) {
    const { itemSize, normalized } = attribute;
    const ArrayType = attribute.array.constructor as new (length: number) => TypedArray;
    const reordered = new BufferAttribute(new ArrayType(vertexCount * itemSize), itemSize, normalized);
    for (const [from, to] of newIndexOf.entries()) {
      if (to >= vertexCount) continue;
      for (let i = 0; i < itemSize; i++) reordered.setComponent(to, i, attribute.getComponent(from, i));
    }
    geometry.setAttribute(name, reordered);
  }
  return geometry;
}
