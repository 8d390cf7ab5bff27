/** Decides which parts of a template become one mesh. */
import { mat4 } from 'gl-matrix';
import type { Material, Model, ModelTemplate, Part, Primitive } from '../../import/model.js';
import { AFFINE, determinant, toAffine } from '../../math/affine.js';
import { cached } from '../../math/cached.js';
import type { StoredMaterial, TextureBindings } from '../materials/material-store.js';
import { CORNERS, type MeshStyle } from '../mesh.js';
import type { Rig } from '../rig.js';
import { splitByLabel } from './split-labels.js';
import { type Patch, unwelded, weld } from './weld.js';

/** A part on its way into a mesh. */
export interface Piece extends Patch {
  readonly material: StoredMaterial;
  /** Affine, and baked into the vertices. */
  readonly transform: Float64Array;
  /** Turned inside out by its transform or its rest pose, which its winding must undo. */
  readonly mirrored: boolean;
  /** Where the piece's skin starts in the rig's palette. */
  readonly firstEntry: number;
}

export interface MergeGroup {
  style: MeshStyle;
  readonly pieces: Piece[];
}

interface PlannedMesh {
  readonly group: MergeGroup;
  readonly transform?: Float64Array;
}

// Merging copies a primitive for each use. Past this many indices of copies, the uses share one mesh instead.
const MAX_COPIED_INDICES = 3 * 4096;

export class MergePlanner {
  private readonly useCounts = new Map<Primitive, number>();
  private readonly shared = new Map<Primitive, MergeGroup>();

  /** @param dynamic The vertices will move, so equal ones may part. */
  constructor(
    model: Model,
    private readonly materials: Map<Material, StoredMaterial>,
    private readonly dynamic: boolean,
  ) {
    for (const { parts } of model.templates) {
      for (const { primitive } of parts) this.useCounts.set(primitive, (this.useCounts.get(primitive) ?? 0) + 1);
    }
  }

  plan(template: ModelTemplate, rig: Rig | undefined): PlannedMesh[] {
    const meshes: PlannedMesh[] = [];
    const mergeable: MergeGroup[] = [];
    for (const part of template.parts) {
      const { primitive } = part;
      const copies = (this.useCounts.get(primitive) ?? 1) - 1;
      if (!part.skin && copies * primitive.indices.length > MAX_COPIED_INDICES) {
        const unplaced = { primitive, transform: new Float64Array(mat4.create()) };
        const group = cached(this.shared, primitive, () => this.groupOf(unplaced, undefined));
        meshes.push({ group, transform: toAffine(part.transform) });
        continue;
      }
      const group = this.groupOf(part, rig);
      const host = mergeable.find(({ style }) => canMerge(style, group.style));
      if (host) {
        host.style = { ...host.style, textures: unite(host.style.textures, group.style.textures) };
        for (const piece of group.pieces) host.pieces.push(piece);
        continue;
      }
      meshes.push({ group });
      // Blended parts stay apart, to be sorted by depth.
      if (group.style.alphaMode !== 'blend') mergeable.push(group);
    }
    return meshes;
  }

  private groupOf({ primitive, transform, skin }: Part, rig: Rig | undefined): MergeGroup {
    const material = this.materials.get(primitive.material) as StoredMaterial;
    const { alphaMode, doubleSided } = material.source;
    const skinned = skin !== undefined && rig !== undefined;
    const baked = toAffine(skinned ? mat4.create() : transform);
    const firstEntry = skinned ? rig.firstEntry(skin) : 0;
    const orientation = skinned ? determinant(rig.restPalette, firstEntry * AFFINE) : determinant(baked, 0);
    const { topology, semanticIds } = primitive;
    // A skinned mesh has no vertex attribute to spare for labels.
    const labels = material.source.labelsInTexture ? 'texture' : semanticIds && !skinned ? 'vertices' : 'none';
    const patches = splitByLabel(this.dynamic ? unwelded(primitive) : weld(primitive));
    return {
      style: {
        topology,
        alphaMode,
        doubleSided,
        skinned,
        labels,
        textures: material.bindings,
        materials: material.table,
      },
      pieces: patches.map((patch) => ({ ...patch, material, transform: baked, mirrored: orientation < 0, firstEntry })),
    };
  }
}

function canMerge(a: MeshStyle, b: MeshStyle): boolean {
  return (
    a.topology === b.topology &&
    a.alphaMode === b.alphaMode &&
    a.doubleSided === b.doubleSided &&
    a.skinned === b.skinned &&
    a.labels === b.labels &&
    a.materials === b.materials &&
    a.textures.every((binding, role) => !binding || !b.textures[role] || binding.key === b.textures[role].key)
  );
}

function unite(a: TextureBindings, b: TextureBindings): TextureBindings {
  return a.map((binding, role) => binding ?? b[role]);
}

/** Counts a piece's triangles, lines or points. */
export function elementCount({ primitive }: Piece): number {
  return Math.floor(primitive.indices.length / CORNERS[primitive.topology]);
}
