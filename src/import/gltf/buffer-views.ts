import { cached } from '../../math/cached.js';
import { loadDecoder } from '../decoders/load-decoder.js';
import type { Bytes } from '../platform.js';
import type { SideFiles } from '../source/side-files.js';
import type { Document } from './document.js';
import type { decodeMeshopt } from './meshopt.js';
import type { Gltf, GltfMeshopt } from './schema.js';

type Range = Pick<GltfMeshopt, 'buffer' | 'byteOffset' | 'byteLength'>;

const meshoptOf = ({ extensions }: Gltf['bufferViews'][number]): GltfMeshopt | undefined =>
  extensions.KHR_meshopt_compression ?? extensions.EXT_meshopt_compression;

/** The bytes of a document's buffer views, decompressed when first asked for. */
export class BufferViews {
  private readonly document: Document;
  private readonly buffers = new Map<number, Bytes>();
  private readonly views = new Map<number, Bytes>();
  private decodeMeshopt: typeof decodeMeshopt | undefined;

  constructor(document: Document) {
    this.document = document;
  }

  /** Reads the buffers that the `used` views lie in, which leaves out meshopt's uncompressed fallbacks. */
  async load(used: Set<number | undefined>, sideFiles: SideFiles): Promise<void> {
    const views = [...this.document.json.bufferViews.entries()].filter(([i]) => used.has(i));
    const referrers = new Map(views.map(([i, view]) => [(meshoptOf(view) ?? view).buffer, `bufferViews[${i}]`]));
    const loads = [...referrers].map(([index, referrer]) => this.loadBuffer(index, referrer, sideFiles));
    await Promise.all([...loads, views.some(([, view]) => meshoptOf(view)) && this.loadMeshopt()]);
  }

  get(index: number, referrer: string): Bytes {
    return cached(this.views, index, () => {
      const view = this.document.get('bufferViews', index, referrer);
      const meshopt = meshoptOf(view);
      const place = `bufferViews[${index}]`;
      const bytes = this.slice(meshopt ?? view, place);
      return meshopt && this.decodeMeshopt ? this.decodeMeshopt(bytes, meshopt, place, this.document.job) : bytes;
    });
  }

  private async loadMeshopt(): Promise<void> {
    const { decodeMeshopt, meshoptReady } = await loadDecoder(import('./meshopt.js'));
    await loadDecoder(meshoptReady);
    this.decodeMeshopt = decodeMeshopt;
  }

  private async loadBuffer(index: number, referrer: string, sideFiles: SideFiles): Promise<void> {
    const { job, buffers } = this.document;
    const { uri, byteLength } = this.document.get('buffers', index, referrer);
    const place = `buffers[${index}]`;
    const bytes = uri ? await sideFiles.read(uri, place) : buffers[index];
    if (!bytes) throw job.invalid(`${place} has no uri, and no binary chunk of a GLB stands for it`);
    // A writer may count padding that it did not write.
    if (bytes.length + 3 < byteLength) {
      const file = uri && !/^data:/i.test(uri) ? ` (${JSON.stringify(uri)})` : '';
      throw job.invalid(`${place}${file} is truncated: it should have ${byteLength} bytes, but has ${bytes.length}`);
    }
    this.buffers.set(index, bytes);
  }

  private slice({ buffer, byteOffset, byteLength }: Range, place: string): Bytes {
    const bytes = this.buffers.get(buffer) as Bytes;
    const end = byteOffset + byteLength;
    if (end <= bytes.length) return bytes.subarray(byteOffset, end);
    throw this.document.job.invalid(`${place} ends at byte ${end} of buffers[${buffer}], which has ${bytes.length}`);
  }
}
