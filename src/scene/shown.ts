/** The words of a mesh in an outline. `kernels/` reads them too, so this file is AssemblyScript as well. */
export enum Shown {
  Node,
  /** The offset of its transform. */
  Transform,
  /** The slot of its exact level. */
  Level,
  SemanticId,
  /** 1 where its look or its skin needs a style. */
  IsStyled,
  Words,
}
