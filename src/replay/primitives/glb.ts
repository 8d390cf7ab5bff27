/** Unindexed triangles with normals, or lines without. */
export interface Shape {
  positions: number[];
  normals?: number[];
}

const LINES = 1;
const TRIANGLES = 4;
const FLOAT = 5126;

/** A GLB file of one white, matt mesh. */
export function writeGlb({ positions, normals }: Shape): Uint8Array {
  const binary = new Uint8Array(Float32Array.from(positions.concat(normals ?? [])).buffer);
  const accessor = { bufferView: 0, componentType: FLOAT, type: 'VEC3', count: positions.length / 3 };
  const attributes = normals ? { POSITION: 0, NORMAL: 1 } : { POSITION: 0 };
  const json = JSON.stringify({
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes, material: 0, mode: normals ? TRIANGLES : LINES }] }],
    materials: [{ pbrMetallicRoughness: { metallicFactor: 0 } }],
    accessors: normals ? [accessor, { ...accessor, byteOffset: positions.length * 4 }] : [accessor],
    bufferViews: [{ buffer: 0, byteLength: binary.length, byteStride: 12 }],
    buffers: [{ byteLength: binary.length }],
  });
  const text = new TextEncoder().encode(json.padEnd(Math.ceil(json.length / 4) * 4));

  const file = new Uint8Array(28 + text.length + binary.length);
  const words = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);
  file.set(words(0x46546c67 /* glTF */, 2, file.length, text.length, 0x4e4f534a /* JSON */));
  file.set(text, 20);
  file.set(words(binary.length, 0x004e4942 /* BIN */), 20 + text.length);
  file.set(binary, 28 + text.length);
  return file;
}
