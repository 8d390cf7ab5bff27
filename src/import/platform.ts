/** What differs between a browser and Node. */
export interface Platform {
  /** Makes a URL of a string that the user gave: relative to the page in a browser, a path in Node. */
  locate(name: string): URL;
  /** Opens a `file:` URL. Absent where there is no file system. */
  openFile?(url: URL): Promise<LocalFile | undefined>;
  /** Finds the one file whose path differs from `url` only in letter case or Unicode form. */
  findSimilarFile?(url: URL): Promise<URL | undefined>;
  /** The names in a `file:` folder, those of folders ending in `/`, or `undefined` if it cannot be listed. */
  listFolder?(url: URL): Promise<string[] | undefined>;
  /** Decodes PNG, JPEG, WebP or AVIF to RGBA of the size given, ignoring colour profiles and orientation. */
  decodeImage(image: EncodedImage, width: number, height: number): Promise<Uint8Array[] | ImageBitmap>;
}

export interface LocalFile {
  size: number;
  /** Fills `target`, and tells `onRead` of each piece. It stops if that throws. */
  readInto(target: Uint8Array, onRead: (byteCount: number) => void): Promise<void>;
}

export interface EncodedImage {
  bytes: Bytes;
  mimeType: string;
  width: number;
  height: number;
  /** The ranges of `bytes` that hold EXIF data, in order. */
  exif: [start: number, end: number][];
}

export type Bytes = Uint8Array<ArrayBuffer>;
