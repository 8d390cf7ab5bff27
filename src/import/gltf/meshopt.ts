import { MeshoptDecoder } from 'meshoptimizer/decoder';
import type { Job } from '../job.js';
import type { Bytes } from '../platform.js';
import type { GltfMeshopt } from './schema.js';

export const meshoptReady: Promise<void> = MeshoptDecoder.ready;

/** Decompresses a buffer view of `EXT_meshopt_compression` or `KHR_meshopt_compression`. */
export function decodeMeshopt(source: Bytes, view: GltfMeshopt, place: string, job: Job): Bytes {
  const { count, byteStride, mode, filter } = view;
  if (!layoutFits(view)) {
    throw job.invalid(`${place}: meshopt has no ${count} ${mode} of stride ${byteStride} with filter ${filter}`);
  }
  job.spendBytes(count * byteStride, place);
  const target = new Uint8Array(count * byteStride);
  try {
    MeshoptDecoder.decodeGltfBuffer(target, count, byteStride, source, mode, filter);
  } catch {
    throw job.invalid(`the meshopt data of ${place} is corrupt`);
  }
  return target;
}

/** The decoder trusts these rules of the extension, and is shared by all files. */
function layoutFits({ count, byteStride, mode, filter }: GltfMeshopt): boolean {
  if (mode !== 'ATTRIBUTES') {
    return filter === 'NONE' && (byteStride === 2 || byteStride === 4) && (mode === 'INDICES' || count % 3 === 0);
  }
  if (filter === 'OCTAHEDRAL' || filter === 'COLOR') return byteStride === 4 || byteStride === 8;
  return filter === 'QUATERNION' ? byteStride === 8 : byteStride % 4 === 0;
}
