/** Tiny GLB files, built in code. */
import { encode } from 'fast-png';

export interface Geometry {
  positions: ArrayLike<number>;
  indices?: ArrayLike<number>;
  normals?: ArrayLike<number>;
  tangents?: ArrayLike<number>;
  uvs?: ArrayLike<number>;
  uvs1?: ArrayLike<number>;
  /** RGBA. */
  colors?: ArrayLike<number>;
  joints?: ArrayLike<number>;
  weights?: ArrayLike<number>;
  mode?: number;
}

/** A node with one primitive. */
export interface TestPart extends Geometry {
  color?: number[];
  /** A PNG for the base colour. */
  texture?: Uint8Array;
  /** glTF, in which a texture's `index` may be a PNG. */
  material?: Record<string, unknown>;
  /** glTF. */
  node?: Record<string, unknown>;
}

/** From -1 to 1 in x and y, facing +Z, with the texture upright. */
export const quad: Geometry = {
  positions: [-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0],
  normals: [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1],
  uvs: [0, 1, 1, 1, 1, 0, 0, 0],
  indices: [0, 1, 2, 0, 2, 3],
};

/** A surface over u and v from 0 to 1, facing along dP/du x dP/dv. */
export function surface(columns: number, rows: number, point: (u: number, v: number) => number[]): Geometry {
  const [positions, indices]: number[][] = [[], []];
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      positions.push(...point(column / columns, row / rows));
      const at = row * (columns + 1) + column;
      if (row < rows && column < columns)
        indices.push(at, at + 1, at + columns + 2, at, at + columns + 2, at + columns + 1);
    }
  }
  return { positions, indices };
}

/** Of radius 1, with smooth normals. */
export function sphere(segments = 32): Geometry {
  const ball = surface(segments, segments / 2, (u, v) => {
    const [around, ring] = [(u % 1) * 2 * Math.PI, v % 1 ? Math.sin(v * Math.PI) : 0];
    return [ring * Math.sin(around), -Math.cos(v * Math.PI), ring * Math.cos(around)];
  });
  return { ...ball, normals: ball.positions };
}

/** From -1 to 1, with flat normals. */
export const cube: Geometry = (() => {
  const [positions, normals, indices]: number[][] = [[], [], []];
  for (let face = 0; face < 6; face++) {
    const [axis, sign] = [face >> 1, face & 1 ? -1 : 1];
    const turned = (vector: number[]) => [0, 1, 2].map((i) => vector[(i + 5 - axis) % 3]);
    for (let corner = 0; corner < 4; corner++) {
      positions.push(...turned([quad.positions[corner * 3] * sign, quad.positions[corner * 3 + 1], sign]));
      normals.push(...turned([0, 0, sign]));
    }
    indices.push(...Array.from(quad.indices, (index) => index + face * 4));
  }
  return { positions, normals, indices };
})();

/** RGBA bytes, top row first. */
export const png = (width: number, height: number, bytes: ArrayLike<number>) =>
  encode({ width, height, data: Uint8Array.from(bytes), channels: 4 });

export const solidPng = (rgba: number[], side = 1) =>
  png(
    side,
    side,
    Array(side * side)
      .fill(rgba)
      .flat(),
  );

const ATTRIBUTES = {
  positions: ['POSITION', 3],
  normals: ['NORMAL', 3],
  tangents: ['TANGENT', 4],
  uvs: ['TEXCOORD_0', 2],
  uvs1: ['TEXCOORD_1', 2],
  colors: ['COLOR_0', 4],
  joints: ['JOINTS_0', 4],
  weights: ['WEIGHTS_0', 4],
} as const;

/**
 * One root node named `name`, with a child for each part; part i is node i + 1. Textures are sampled nearest.
 * @param edit Changes the JSON, and can add a float accessor.
 */
export function glb(
  name: string,
  parts: TestPart[],
  edit?: (json, addFloats: (values: number[], size: number) => number) => void,
) {
  const chunks: Uint8Array[] = [];
  let byteLength = 0;
  const json = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ name, children: parts.map((_, i) => i + 1) }] as object[],
    samplers: [{ magFilter: 9728, minFilter: 9984 }],
    ...Object.fromEntries(
      ['meshes', 'materials', 'textures', 'images', 'accessors', 'bufferViews'].map((key) => [key, []]),
    ),
  };
  const addView = (data: ArrayBufferView) => {
    const padded = new Uint8Array(Math.ceil(data.byteLength / 4) * 4);
    padded.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    chunks.push(padded);
    byteLength += padded.length;
    return (
      json.bufferViews.push({ buffer: 0, byteOffset: byteLength - padded.length, byteLength: data.byteLength }) - 1
    );
  };
  const addAccessor = (data: Float32Array | Uint32Array | Uint16Array, size: number) =>
    json.accessors.push({
      bufferView: addView(data),
      componentType: { Float32Array: 5126, Uint32Array: 5125, Uint16Array: 5123 }[data.constructor.name],
      count: data.length / size,
      type: { 1: 'SCALAR', 16: 'MAT4' }[size] ?? `VEC${size}`,
    }) - 1;
  const addTexture = (image: Uint8Array) => {
    const source = json.images.push({ bufferView: addView(image), mimeType: 'image/png' }) - 1;
    return json.textures.push({ source, sampler: 0 }) - 1;
  };

  for (const part of parts) {
    const attributes = {};
    for (const [key, [semantic, size]] of Object.entries(ATTRIBUTES)) {
      if (part[key])
        attributes[semantic] = addAccessor(new (key === 'joints' ? Uint16Array : Float32Array)(part[key]), size);
    }
    const pbrMetallicRoughness = {
      baseColorFactor: part.color,
      baseColorTexture: part.texture && { index: part.texture },
      metallicFactor: 0,
      ...(part.material?.pbrMetallicRoughness as object),
    };
    const text = JSON.stringify({ ...part.material, pbrMetallicRoughness }, (_, value) =>
      value instanceof Uint8Array ? addTexture(value) : value,
    );
    const indices = part.indices && addAccessor(new Uint32Array(part.indices), 1);
    const primitives = [{ attributes, indices, mode: part.mode, material: json.materials.push(JSON.parse(text)) - 1 }];
    json.nodes.push({ mesh: json.meshes.push({ primitives }) - 1, ...part.node });
  }
  edit?.(json, (values, size) => addAccessor(new Float32Array(values), size));

  const text = new TextEncoder().encode(
    JSON.stringify({ ...json, buffers: [{ byteLength }] }, (_, value) => (value?.length === 0 ? undefined : value)),
  );
  const head = concat([text, new Uint8Array(-text.length & 3).fill(0x20)]);
  const words = (...values: number[]) => new Uint8Array(Uint32Array.from(values).buffer);
  const header = words(0x46546c67, 2, 28 + head.length + byteLength, head.length, 0x4e4f534a);
  return concat([header, head, words(byteLength, 0x004e4942), ...chunks]);
}

function concat(parts: Uint8Array[]) {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
