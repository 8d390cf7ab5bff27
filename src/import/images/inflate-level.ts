import type { KTX2Container } from 'ktx-parse';
import { loadDecoder } from '../decoders/load-decoder.js';
import type { Bytes } from '../platform.js';

const [NONE, ZSTANDARD, ZLIB] = [0, 2, 3];

/** Undoes a KTX2 level's supercompression, never producing more than the `size` that its texels take. */
export async function inflateLevel(container: KTX2Container, level: number, size: number): Promise<Uint8Array> {
  const { levelData, uncompressedByteLength } = container.levels[level];
  const scheme = container.supercompressionScheme;
  const checked = (bytes: Uint8Array, length = bytes.length): Uint8Array => {
    if (length !== size) throw new Error(`its mip level ${level} has ${length} bytes, not ${size}`);
    return bytes;
  };
  if (scheme === NONE) return checked(levelData);
  checked(levelData, uncompressedByteLength);

  if (scheme === ZSTANDARD) {
    const decoder = new (await loadDecoder(import('zstddec'))).ZSTDDecoder();
    await loadDecoder(decoder.init());
    return checked(decoder.decode(levelData, size));
  }
  if (scheme !== ZLIB) throw new Error(`it has the unknown supercompression ${scheme}`);
  const result = new Uint8Array(size);
  let filled = 0;
  const write = (piece: Uint8Array): void => {
    if (filled + piece.length > size) throw new Error(`its mip level ${level} has more than ${size} bytes`);
    result.set(piece, filled);
    filled += piece.length;
  };
  const pieces = new Blob([levelData as Bytes]).stream().pipeThrough(new DecompressionStream('deflate'));
  await pieces.pipeTo(new WritableStream({ write }));
  return checked(result, filled);
}
