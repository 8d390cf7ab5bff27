/** Each lies well above real data, and is checked before the memory is taken. `docs/formats.md` lists them. */
export const limits = {
  /** The size of one file: the most that a GLB can state. */
  fileBytes: 2 ** 32 - 1,
  /** The size of a glTF's JSON or a COLLADA file's XML, which has to fit in one string. */
  textBytes: 500 * 2 ** 20,
  /** A model's geometry may decode to this, plus `expansion` times the bytes read. */
  geometryBytes: 2 ** 29,
  expansion: 256,
  /** Elements of an accessor that no bytes back, or as many as bytes were read if that is more. */
  unbackedElements: 2 ** 20,
  nodeDepth: 2048,
  /** Nodes and primitives of a model, with each instance and each path to a node counted. */
  parts: 2 ** 21,
  /** Indices of a model, with each instance counted: a billion triangles. */
  placedIndices: 3e9,
  /** The corners of one face that is not convex, or has holes. */
  concaveCorners: 2 ** 13,
  uvSets: 32,
  imageSide: 2 ** 16,
  /** The pixels of one image: 16,384 squared. */
  imagePixels: 2 ** 28,
  /** The pixels of all of a model's images and layers: 8 GiB as RGBA. */
  modelPixels: 2 ** 31,
  /** The inflated size of one supercompressed KTX2 level, which has to fit in a decoder's memory. */
  inflatedBytes: 2 ** 30,
} as const;
