import { PBR_BITS, SURFACE, type VertexLayout } from '../../gpu/layouts.js';
import { normalTransform, transformVector } from '../../math/affine.js';
import { packDirection, packUnorm16x2 } from '../../math/packing.js';
import type { Piece } from '../merge/merge-plan.js';
import { placeVertex } from '../merge/partition.js';

const NO_UV_TRANSFORM = [1, 0, 0, 1, 0, 0];
const vector = new Float64Array(3);

/** Writes one piece's vertices in the GPU's layout, with its transform and its material baked in. */
export class VertexPacker {
  private readonly normalTransform: Float64Array;
  private readonly baseColor: Float64Array;
  private readonly uvs: Float32Array | undefined;
  private readonly uvTransform: Float64Array;
  private readonly surface: number;
  /** What a vertex without a normal adds to `surface`. */
  private readonly withoutNormal: number;

  constructor(
    private readonly piece: Piece,
    private readonly layout: VertexLayout,
    private readonly origin: Float64Array,
  ) {
    const { primitive, material } = piece;
    const { baseColor, textures, unlit, alphaCutoff } = material.source;
    this.normalTransform = normalTransform(piece.transform);
    this.baseColor = Float64Array.from(baseColor);
    this.uvs = primitive.uvs[textures.baseColor?.uvSet ?? 0];
    this.uvTransform = Float64Array.from(textures.baseColor?.transform ?? NO_UV_TRANSFORM);
    const cutoff = Math.min(Math.max(Math.round(alphaCutoff * SURFACE.CUTOFF_ONE), 0), 0xffff);
    this.surface = material.textureBits | (unlit ? SURFACE.UNLIT : 0) | (cutoff << SURFACE.HIGH_SHIFT);
    this.withoutNormal = primitive.topology === 'triangles' ? SURFACE.FACETED : SURFACE.UNLIT;
  }

  /** `words` and `floats` view the same bytes. Returns the vertex's `SURFACE` bits. */
  pack(words: Uint32Array, floats: Float32Array, at: number, vertex: number): number {
    const { piece, baseColor, uvs, uvTransform } = this;
    const { offsets } = this.layout;
    const { normals, colors } = piece.primitive;

    placeVertex(vector, piece, vertex);
    for (let axis = 0; axis < 3; axis++) floats[at + offsets.position + axis] = vector[axis] - this.origin[axis];

    let { surface } = this;
    if (normals && turn(normals, vertex * 3, this.normalTransform)) words[at + offsets.normal] = packDirection(vector);
    else surface |= this.withoutNormal;

    for (let channel = 0; channel < 4; channel += 2) {
      const first = baseColor[channel] * (colors ? colors[vertex * 4 + channel] : 1);
      const second = baseColor[channel + 1] * (colors ? colors[vertex * 4 + channel + 1] : 1);
      words[at + offsets.material + channel / 2] = packUnorm16x2(first, second);
    }
    words[at + offsets.material + 2] = surface;

    const u = uvs ? uvs[vertex * 2] : 0;
    const v = uvs ? uvs[vertex * 2 + 1] : 0;
    floats[at + offsets.uv] = uvTransform[0] * u + uvTransform[2] * v + uvTransform[4];
    floats[at + offsets.uv + 1] = uvTransform[1] * u + uvTransform[3] * v + uvTransform[5];

    if ('detail' in offsets) this.packPbr(words, floats, at, vertex);
    if ('label' in offsets) words[at + offsets.label] = piece.semanticId;
    if ('skin' in offsets) this.packSkin(words, at + offsets.skin, vertex);
    return surface;
  }

  private packPbr(words: Uint32Array, floats: Float32Array, at: number, vertex: number): void {
    const { primitive, material, transform, mirrored } = this.piece;
    const { offsets } = this.layout;
    for (let set = 0; set < Math.min(material.mapUvSets.length, 2); set++) {
      const uvs = primitive.uvs[material.mapUvSets[set]];
      if (!uvs) continue;
      floats[at + offsets.mapUvs + set * 2] = uvs[vertex * 2];
      floats[at + offsets.mapUvs + set * 2 + 1] = uvs[vertex * 2 + 1];
    }
    const { tangents, normals } = primitive;
    let bits = material.index;
    if (tangents && normals && turn(tangents, vertex * 4, transform)) {
      words[at + offsets.detail] = packDirection(vector);
      // A skin's mirroring is not baked in: the shader meets it.
      const leftHanded = tangents[vertex * 4 + 3] < 0 !== (mirrored && !('skin' in offsets));
      bits |= PBR_BITS.HAS_TANGENT | (leftHanded ? PBR_BITS.LEFT_HANDED : 0);
    }
    words[at + offsets.detail + 1] = bits;
  }

  private packSkin(words: Uint32Array, at: number, vertex: number): void {
    const { primitive, firstEntry } = this.piece;
    const { joints, weights } = primitive;
    // Rounding the running sum keeps the total at exactly 1, or the vertex would creep towards the origin.
    for (let i = 0, sum = 0, given = 0; i < 4; i++) {
      sum += joints && weights ? weights[vertex * 4 + i] : 1;
      const weight = (i === 3 ? 0xffff : Math.round(Math.min(sum, 1) * 0xffff)) - given;
      const entry = firstEntry + (joints && weight > 0 ? joints[vertex * 4 + i] : 0);
      given += weight;
      words[at + (i >> 1)] |= entry << ((i & 1) * 16);
      words[at + 2 + (i >> 1)] |= weight << ((i & 1) * 16);
    }
  }
}

/** Transforms a direction into `vector`, and tells whether it has any length. */
function turn(directions: Float32Array, at: number, transform: Float64Array): boolean {
  for (let axis = 0; axis < 3; axis++) vector[axis] = directions[at + axis];
  transformVector(vector, transform, 0, vector, 0);
  return Math.abs(vector[0]) + Math.abs(vector[1]) + Math.abs(vector[2]) > 0;
}
