import { checkArrayType, checkBoolean, checkChoice, checkObject, checkString, invalidArgument } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { MeshData } from '../api/types.js';
import type { ImportContext } from './context.js';
import { cornersOf, defaultMaterial, firstNonFinite, type Indices, identity, sequence } from './geometry.js';
import type { Model, Primitive, Topology } from './model.js';

/** Checks a user's arrays, and makes a model of one template from copies of them. */
export function modelOfMesh(name: string, mesh: MeshData, context: ImportContext): Model {
  if (checkString('name', name) === '') throw invalidArgument('name', name, 'a name');
  const { topology = 'triangles', doubleSided = false } = checkObject('mesh', mesh);
  checkChoice('topology', topology, Object.keys(cornersOf));
  const positions = checkVertices('positions', mesh.positions, 3).slice();
  const vertexCount = positions.length / 3;
  const attribute = (key: 'normals' | 'uvs' | 'colors', size: number): Float32Array | undefined =>
    mesh[key] === undefined ? undefined : checkVertices(key, mesh[key], size, vertexCount).slice();
  const [normals, uvs, colors] = [attribute('normals', 3), attribute('uvs', 2), attribute('colors', 4)];
  const indices = indicesOf(mesh, topology, vertexCount);
  const translucent = colors?.some((value, i) => i % 4 === 3 && value < 1);

  const primitive: Primitive = {
    topology,
    indices,
    positions,
    normals,
    colors,
    uvs: context.textures === 'none' ? [] : [uvs],
    semanticIds: semanticIdsOf(mesh, topology, indices.length / 3),
    material: {
      ...defaultMaterial(),
      metallic: 0,
      alphaMode: translucent ? 'blend' : 'opaque',
      doubleSided: checkBoolean('doubleSided', doubleSided),
    },
  };
  return { label: `mesh "${name}"`, templates: [{ name, parts: [{ primitive, transform: identity() }] }] };
}

/** Checks an attribute of `size` numbers a vertex. Without `vertexCount`, any count but 0 will do. */
export function checkVertices(name: string, values: Float32Array, size: number, vertexCount?: number): Float32Array {
  const { length } = checkArrayType(name, values, ['Float32Array']);
  if (vertexCount === undefined) checkMultiple(name, length, size, 'vertex');
  else if (length !== vertexCount * size) {
    throw refusal(`${name} has ${length} values, and ${vertexCount} vertices need ${vertexCount * size}.`);
  }
  const bad = firstNonFinite(values);
  if (bad >= 0) throw invalidArgument(`${name}[${bad}]`, values[bad], 'a finite number');
  return values;
}

function indicesOf({ indices }: MeshData, topology: Topology, vertexCount: number): Indices {
  const [corners, element] = [cornersOf[topology], topology.slice(0, -1)];
  if (indices === undefined) {
    checkMultiple('Without indices, positions', vertexCount * 3, corners * 3, element);
    return sequence(vertexCount);
  }
  checkMultiple('indices', checkArrayType('indices', indices, ['Uint16Array', 'Uint32Array']).length, corners, element);
  for (let i = 0; i < indices.length; i++) {
    if (indices[i] >= vertexCount)
      throw invalidArgument(`indices[${i}]`, indices[i], `under the vertex count, ${vertexCount}`);
  }
  return indices.slice();
}

function semanticIdsOf({ semanticIds }: MeshData, topology: Topology, triangleCount: number): Uint32Array | undefined {
  if (semanticIds === undefined) return undefined;
  if (topology !== 'triangles') throw refusal(`semanticIds label triangles, and this mesh has ${topology}.`);
  const { length } = checkArrayType('semanticIds', semanticIds, ['Uint32Array']);
  if (length !== triangleCount)
    throw refusal(`semanticIds has ${length} values, and the mesh has ${triangleCount} triangles.`);
  return semanticIds.slice();
}

function checkMultiple(name: string, length: number, size: number, element: string): void {
  if (length > 0 && length % size === 0) return;
  throw refusal(`${name} has ${length} values, and needs ${size} for each ${element}, with at least one ${element}.`);
}

function refusal(message: string): ManyviewError {
  return new ManyviewError('invalid-argument', message);
}
