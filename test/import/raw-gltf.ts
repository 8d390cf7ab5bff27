// biome-ignore lint/suspicious/noExplicitAny: tests write whatever JSON they like, broken JSON above all.
export type Json = any;

const componentTypes: Record<string, number> = {
  Int8Array: 5120,
  Uint8Array: 5121,
  Int16Array: 5122,
  Uint16Array: 5123,
  Uint32Array: 5125,
  Float32Array: 5126,
};
const widths: Record<string, number> = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT4: 16 };
const padded = (bytes: Buffer, fill: number) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, fill)]);

/** A glTF with every byte and member under a test's control, which no proper writer allows. */
export class RawGltf {
  json: Json = { asset: { version: '2.0' } };
  binary = Buffer.alloc(0);

  add(collection: string, item: Json): number {
    this.json[collection] ??= [];
    return this.json[collection].push(item) - 1;
  }

  view(data: ArrayBufferView, members: Json = {}) {
    const byteOffset = this.binary.length;
    this.binary = padded(Buffer.concat([this.binary, Buffer.from(data.buffer, data.byteOffset, data.byteLength)]), 0);
    this.json.buffers = [{ byteLength: this.binary.length }];
    return this.add('bufferViews', { buffer: 0, byteOffset, byteLength: data.byteLength, ...members });
  }

  accessor(type: string, data: number[] | (ArrayBufferView & { length: number }), members: Json = {}) {
    const values = Array.isArray(data) ? new Float32Array(data) : data;
    const componentType = componentTypes[values.constructor.name];
    const count = values.length / widths[type];
    return this.add('accessors', { bufferView: this.view(values), componentType, type, count, ...members });
  }

  texture(image: Uint8Array, members: Json = {}) {
    return {
      index: this.add('textures', { source: this.add('images', { bufferView: this.view(image) }), ...members }),
    };
  }

  get primitive() {
    return this.json.meshes[0].primitives[0];
  }

  glb(padding = 0x20) {
    const json = padded(Buffer.from(JSON.stringify(this.json)), padding);
    const words = (...values: number[]) => Buffer.from(new Uint32Array(values).buffer);
    const header = words(0x46546c67, 2, 28 + json.length + this.binary.length, json.length, 0x4e4f534a);
    return new Uint8Array(Buffer.concat([header, json, words(this.binary.length, 0x4e4942), this.binary]));
  }

  /** JSON whose buffer is at `uri`, or embedded. */
  text(uri = `data:application/octet-stream;base64,${this.binary.toString('base64')}`) {
    return JSON.stringify({ ...this.json, buffers: [{ uri, byteLength: this.binary.length }] }, null, 1);
  }
}

export const squarePositions = [-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0];
export const squareIndices = [0, 1, 2, 0, 2, 3];

/** A square from -1 to 1 that faces +Z, as the root "square". Accessor 0 is its positions, 1 its UVs, 2 its indices. */
export function square(change: (gltf: RawGltf) => unknown = () => {}) {
  const gltf = new RawGltf();
  const attributes = {
    POSITION: gltf.accessor('VEC3', squarePositions),
    TEXCOORD_0: gltf.accessor('VEC2', [0, 1, 1, 1, 1, 0, 0, 0]),
  };
  const indices = gltf.accessor('SCALAR', new Uint16Array(squareIndices));
  gltf.add('meshes', { primitives: [{ attributes, indices }] });
  gltf.add('scenes', { nodes: [gltf.add('nodes', { name: 'square', mesh: 0 })] });
  change(gltf);
  return gltf;
}

/** The square, showing `image` upright. */
export const texturedSquare = (image: Uint8Array, change: (gltf: RawGltf) => unknown = () => {}) =>
  square((gltf) => {
    const baseColorTexture = gltf.texture(image, { sampler: gltf.add('samplers', { magFilter: 9728 }) });
    gltf.primitive.material = gltf.add('materials', { pbrMetallicRoughness: { baseColorTexture } });
    change(gltf);
  });
