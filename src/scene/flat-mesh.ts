/** The words of a mesh in a flat scene. `kernels/cull` reads them, so this file is AssemblyScript too. */
export enum FlatMesh {
  Node,
  /** The offset of the mesh's affine transform. */
  Transform,
  /** The slot of the mesh's exact level. */
  Level,
  /** The rest follows from the node's appearance, and is filled in for each atlas. */
  SemanticId,
  Style,
  /** 0, or 1 more than the index of the named texture array that replaces the mesh's own. */
  TextureOverride,
  /** 1 where the node's opacity makes the mesh blend. */
  Faded,
  Words,
}
