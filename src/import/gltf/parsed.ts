import type { GLTFWithBuffers } from '@loaders.gl/gltf';
import type { ParsedGltf } from '../../api/types.js';
import type { Job } from '../job.js';
import type { Bytes } from '../platform.js';
import { wholeBytes } from '../source/source.js';
import type { Container } from './container.js';

/** What `GLTFLoader` leaves in place of an accessor's index once it has decoded Draco. */
interface DecodedAccessor {
  value: ArrayBufferView;
  componentType: number;
  count: number;
  type: string;
}

/**
 * Makes a plain glTF again of what `GLTFLoader` of loaders.gl has parsed, which stays as it is. Its buffers and its
 * decoded geometry are used in place. Images are decoded anew from their bytes, which the loader keeps: its own
 * pictures have premultiplied alpha and colour profiles applied, and only the first layer of an array.
 */
export function fromParsed(parsed: ParsedGltf, job: Job): Container {
  const json = { ...parsed.json } as GLTFWithBuffers['json'];
  const buffers: Container['buffers'] = Array.from(parsed.buffers ?? [], (buffer) =>
    buffer ? (new Uint8Array(buffer.arrayBuffer, buffer.byteOffset, buffer.byteLength) as Bytes) : undefined,
  );
  const listed = Array.from({ length: Math.max(buffers.length, json.buffers?.length ?? 0) }, (_, i) => {
    const bytes = buffers[i];
    return bytes ? { byteLength: bytes.length } : (json.buffers?.[i] ?? { byteLength: 0 });
  });
  const [bufferViews, accessors] = [[...(json.bufferViews ?? [])], [...(json.accessors ?? [])]];
  const addView = (data: ArrayBuffer | ArrayBufferView): number => {
    const { byteLength } = data;
    const buffer = listed.push({ byteLength }) - 1;
    buffers[buffer] = wholeBytes(data);
    return bufferViews.push({ buffer, byteLength }) - 1;
  };
  const toIndex = (accessor: number | DecodedAccessor, name = ''): number => {
    if (typeof accessor !== 'object') return accessor;
    const { value, componentType, count, type } = accessor;
    // The loader forgets which integers are fractions.
    const normalized = /^(NORMAL|TANGENT|TEXCOORD|COLOR|WEIGHTS)/.test(name);
    return accessors.push({ bufferView: addView(value), componentType, count, type, normalized }) - 1;
  };

  const meshes = json.meshes?.map((mesh) => ({
    ...mesh,
    primitives: mesh.primitives?.map(({ attributes, indices, ...rest }) => ({
      ...rest,
      attributes: Object.fromEntries(
        Object.entries(attributes ?? {}).map(([name, accessor]) => [name, toIndex(accessor, name)]),
      ),
      indices: indices === undefined ? undefined : toIndex(indices),
      // Draco gives a list, even for a strip.
      ...(typeof indices === 'object' && { mode: 4 }),
    })),
  }));
  const images = json.images?.map((image) => {
    const fetched = (image.bufferView as { data?: ArrayBuffer } | undefined)?.data;
    return fetched ? { bufferView: addView(fetched) } : image;
  });
  const materials = json.materials?.map((material) =>
    'unlit' in material && material.unlit
      ? { ...material, extensions: { ...material.extensions, KHR_materials_unlit: {} } }
      : material,
  );
  for (const bytes of buffers) job.bytesRead += bytes?.length ?? 0;
  return { json: { ...json, buffers: listed, bufferViews, accessors, meshes, images, materials }, buffers };
}
