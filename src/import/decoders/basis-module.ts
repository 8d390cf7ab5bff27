import { factory, wasmBase64 } from 'virtual:decoder/basis';
import { WasmModule } from './wasm-module.js';

interface TranscoderFile {
  getHasAlpha(): boolean;
  startTranscoding(): boolean;
  close(): void;
  delete(): void;
}

interface BasisFile extends TranscoderFile {
  getFileDesc(): { yFlipped: boolean };
  getNumImages(): number;
  getNumLevels(image: number): number;
  getImageWidth(image: number, level: number): number;
  getImageHeight(image: number, level: number): number;
  isETC1S(): boolean;
  transcodeImage(into: Uint8Array, image: number, level: number, format: number, unused: 0, alphaOnly: 0): boolean;
}

interface Ktx2File extends TranscoderFile {
  isValid(): boolean;
  isETC1S(): boolean;
  isHDR(): boolean;
  transcodeImage(
    into: Uint8Array,
    level: number,
    layer: number,
    face: 0,
    format: number,
    alphaOnly: 0,
    channel0: -1,
    channel1: -1,
  ): boolean;
}

type DdsFile = TranscoderFile & Pick<Ktx2File, 'isValid' | 'transcodeImage'>;

/** What we use of the Basis Universal transcoder. */
interface Basis {
  HEAP8: Int8Array;
  initializeBasis(): void;
  BasisFile: new (bytes: Uint8Array) => BasisFile;
  KTX2File: new (bytes: Uint8Array) => Ktx2File;
  DDSFile: new (bytes: Uint8Array) => DdsFile;
}

const basisModule = new WasmModule<Basis>(async (options) => {
  const basis: Basis = await factory(options);
  basis.initializeBasis();
  return basis;
}, wasmBase64);

/** Opens a file in the transcoder for the time of `work`. After a failure the whole module is dropped instead. */
export function withFile<F extends TranscoderFile, R>(open: (basis: Basis) => F, work: (file: F) => R): Promise<R> {
  return basisModule.use((basis) => {
    const file = open(basis);
    const result = work(file);
    file.close();
    file.delete();
    return result;
  });
}
