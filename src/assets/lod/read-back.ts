import { BufferUsage, MapMode } from '../../gpu/flags.js';
import type { Gpu } from '../../gpu/gpu.js';
import { roundUp } from '../../math/arrays.js';
import type { Level, Triangles } from '../mesh.js';

/** Fetches the geometry of a level that is not pulled from the GPU's buffers. */
export async function readBack(gpu: Gpu, level: Level, vertexCount: number): Promise<Triangles> {
  const { batch, baseVertex, firstIndex, indexCount } = level;
  const IndexArray = batch.indexFormat === 'uint16' ? Uint16Array : Uint32Array;
  const vertexBytes = vertexCount * batch.layout.bytes;
  const indexBytes = roundUp(indexCount * IndexArray.BYTES_PER_ELEMENT, 4);
  const staging = gpu.createBuffer('geometry', vertexBytes + indexBytes, BufferUsage.MAP_READ | BufferUsage.COPY_DST);
  try {
    gpu.record('read geometry', (encoder) => {
      encoder.copyBufferToBuffer(batch.vertices.resource, baseVertex * batch.layout.bytes, staging, 0, vertexBytes);
      encoder.copyBufferToBuffer(
        batch.indices.resource,
        firstIndex * IndexArray.BYTES_PER_ELEMENT,
        staging,
        vertexBytes,
        indexBytes,
      );
    });
    await gpu.waitFor(staging.mapAsync(MapMode.READ));
    const bytes = staging.getMappedRange();
    return {
      vertices: new Uint32Array(bytes.slice(0, vertexBytes)),
      indices: new Uint32Array(new IndexArray(bytes, vertexBytes, indexCount)),
    };
  } catch (error) {
    throw gpu.failure ?? error;
  } finally {
    gpu.release(staging);
  }
}
