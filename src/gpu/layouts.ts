/** The byte layouts that TypeScript writes and a shader reads. Those of lighting are in `light-layouts.ts`. */
import { type FieldType, RecordLayout } from './record.js';

/** Bits of a vertex's `material.z`, of a style's `surface`, and of a `Material`'s texture slots. */
export const SURFACE = {
  /** The image's layer in the bound texture array. */
  LAYER: 0x7ff,
  TEXTURED: 1 << 11,
  BOTTOM_UP: 1 << 12,
  UNLIT: 1 << 13,
  /** The vertex has no normal, so its triangle's own is used. */
  FACETED: 1 << 14,
  /** The instance's tint is the whole base colour. */
  RECOLORED: 1 << 15,
  /** Above this bit a vertex has its alpha cutoff, in units of `1 / CUTOFF_ONE`, and an instance has its tile. */
  HIGH_SHIFT: 16,
  CUTOFF_ONE: 1 << 15,
} as const;

export const MAX_LAYERS = SURFACE.LAYER + 1;
export const MAX_ATLAS_TILES = 2 ** (32 - SURFACE.HIGH_SHIFT);

/**
 * A tiny mesh's indices are stored `COPIES` times over, so that one hardware instance draws a block of our instances:
 * a GPU fills its waves badly from instances of a dozen triangles. An index counts through a `RUN` of vertices, then
 * through the copies, then on to the next run. So a draw's range of indices is dense, which matters since Mali
 * allocates memory for all of that range.
 */
export const PULL = { COPIES: 32, RUN: 32 } as const;

/** The material is baked into the vertex, so parts merge freely and only `pbr` looks anything up. */
const VERTEX_FIELDS = {
  position: 'vec3f',
  /** Octahedral. */
  normal: 'u32',
  /** Base colour factor times vertex colour as four unorm16, then the `SURFACE` bits. */
  material: 'vec3u',
  /** The base colour texture's set, transformed. */
  uv: 'vec2f',
} as const;

const PBR_FIELDS = {
  /** Two untransformed sets, for the other textures. */
  mapUvs: 'vec4f',
  /** An octahedral tangent, then `PBR_BITS` bits. */
  detail: 'vec2u',
} as const;

export const PBR_BITS = { MATERIAL: 2 ** 30 - 1, HAS_TANGENT: 2 ** 30, LEFT_HANDED: 2 ** 31 } as const;

/** Four 16-bit palette entries, then four unorm16 weights. */
const SKIN_FIELDS = { skin: 'vec4u' } as const;

/** The semantic id of the triangles that use the vertex. */
const LABEL_FIELDS = { label: 'u32' } as const;

export type VertexField = keyof (typeof VERTEX_FIELDS & typeof PBR_FIELDS & typeof SKIN_FIELDS & typeof LABEL_FIELDS);
export type VertexLayout = RecordLayout<VertexField>;

export function vertexLayout(pbr: boolean, extra: 'skin' | 'label' | undefined): VertexLayout {
  const fields = {
    ...VERTEX_FIELDS,
    ...(pbr && PBR_FIELDS),
    ...(extra && (extra === 'skin' ? SKIN_FIELDS : LABEL_FIELDS)),
  };
  return new RecordLayout('Vertex', fields as Record<VertexField, FieldType>);
}

/** The header that comes before the nodes of a mesh's hierarchy, in the index buffer. */
export const HIERARCHY = new RecordLayout(
  'Hierarchy',
  {
    /** The least corner of the cube that the nodes' boxes lie in, then the inverse of that cube's size. */
    grid: 'vec4f',
    firstIndex: 'u32',
    baseVertex: 'u32',
  },
  4,
);

/** `x`, `y` and `z` are the mesh's axes in view space. */
const AXES_AND_IDS = {
  x: 'vec3f',
  /** The tile lies above `SURFACE.HIGH_SHIFT`. */
  tileAndProjection: 'u32',
  y: 'vec3f',
  instanceId: 'u32',
  z: 'vec3f',
  semanticId: 'u32',
} as const;

/** One mesh to rasterise in one view, as `kernels/cull.ts` writes it. */
export const VISIBLE_INSTANCE = new RecordLayout('VisibleInstance', {
  ...AXES_AND_IDS,
  /** The mesh's origin in view space. */
  origin: 'vec3f',
  /** `InstanceFlag` bits, with the number of the instance's style above them. */
  flagsAndStyle: 'u32',
});

/** One mesh to trace in one view, as `kernels/cull/traced.ts` writes it. */
export const TRACED_INSTANCE = new RecordLayout('TracedInstance', {
  ...AXES_AND_IDS,
  /** The origin of view space in the mesh's space, worked out in doubles. */
  eye: 'vec3f',
  flagsAndStyle: 'u32',
  /** The pixels of the tile that the mesh's box covers: left and top, then right and bottom, in 16 bits each. */
  rectangle: 'vec2u',
  /** The depth buffer's value at the nearest corner of the box. */
  nearestDepth: 'f32',
  /** The mesh's `Tracing.hierarchy`. */
  hierarchy: 'u32',
});

/** The side of the blocks of pixels for which the farthest depth is kept, to skip hidden rays by. */
export const OCCLUDER_BLOCK = 4;

/** What a node changes of its materials, and where its skin is. Style 0 changes nothing. */
export const STYLE = new RecordLayout('Style', {
  tint: 'vec4f',
  textureRepeat: 'vec2f',
  /** `SURFACE` bits in the low half, then a factor byte each for metallic and roughness. */
  surface: 'u32',
  /** The first entry in the joint palette, above a factor byte for opacity. */
  jointAndOpacity: 'u32',
});

/** A factor byte counts in steps of `1 / FACTOR_ONE`, which holds a half exactly. */
export const FACTOR = { FACTOR_ONE: 254, NO_FACTOR: 255 } as const;

/** A projection, as rows. */
export const PROJECTION = new RecordLayout(
  'Projection',
  {
    clipX: 'vec4f',
    clipY: 'vec4f',
    clipZ: 'vec4f',
    clipW: 'vec4f',
    /** Where the origin of view space has been moved to, as `Projection.anchor` tells. */
    anchor: 'vec3f',
    /** 1, or 0 for an orthographic camera. */
    perspective: 'f32',
    /**
     * The ray through (x, y), in pixels from the tile's centre, is `rayX * x + rayY * y + rayCenter`: its direction
     * from `rayFixed` under perspective, or else its origin, with `rayFixed` as the direction. A step of t along it
     * is a clip w of t, or else t in depth. Each w is that term's share of the depth buffer's value.
     */
    rayX: 'vec4f',
    rayY: 'vec4f',
    rayCenter: 'vec4f',
    rayFixed: 'vec4f',
    /** Half the tile's size in pixels. */
    halfSize: 'vec2f',
    /** The atlas's columns and rows. */
    tileCount: 'vec2f',
    /** -1 where the projection mirrors the picture, else 1. */
    handedness: 'f32',
    /** 1 where front faces are those turned to the camera, else -1. */
    seesFronts: 'f32',
  },
  4,
);

/** What `shaders/build-instances.wgsl` makes of a visible instance and its projection. */
export const INSTANCE = new RecordLayout('Instance', {
  clipX: 'vec4f',
  clipY: 'vec4f',
  clipZ: 'vec4f',
  clipW: 'vec4f',
  viewX: 'vec4f',
  viewY: 'vec4f',
  viewZ: 'vec4f',
  /** The centre of the viewport that the instance is drawn in, then half its size, in pixels. */
  viewport: 'vec4f',
  /** The same of its tile. */
  tile: 'vec4f',
  /** The tile above `SURFACE.HIGH_SHIFT`; the instance id; the semantic id; `flagsAndStyle`. */
  ids: 'vec4u',
});

/** The textures beside the base colour, in the order of their bindings. */
export const MAP_ROLES = ['metallicRoughness', 'normal', 'occlusion', 'emissive'] as const;

/** A texture's `U` is a row of its transform, then its set in `mapUvs`; `V` is the other row, then `SURFACE` bits. */
export const MATERIAL = new RecordLayout('Material', {
  metallic: 'f32',
  roughness: 'f32',
  normalScale: 'f32',
  occlusionStrength: 'f32',
  emissive: 'vec4f',
  metallicRoughnessU: 'vec4f',
  metallicRoughnessV: 'vec4f',
  normalU: 'vec4f',
  normalV: 'vec4f',
  occlusionU: 'vec4f',
  occlusionV: 'vec4f',
  emissiveU: 'vec4f',
  emissiveV: 'vec4f',
});
