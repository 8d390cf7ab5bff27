/** The words of a mesh in an flatScene. `kernels/` reads them too, so this file is AssemblyScript as well. */
export enum FlatMesh {
  Node,
  /** The offset of its transform. */
  Transform,
  /** The slot of its exact level. */
  Level,
  SemanticId,
  Needs,
  Words,
}

/** What a mesh needs beyond a matrix. */
export enum Needs {
  Nothing,
  /** For its appearance or its skin. */
  Style,
  StyleAndTexture,
}
