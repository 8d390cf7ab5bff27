/** Every byte layout that TypeScript writes and a shader reads. */
import { RecordLayout } from './record.js';

/** Bits of a vertex's `material.z` and an instance's `ids.x`, and of a `Material`'s texture slots. */
export const SURFACE = {
  /** In the bound texture array. */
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
 * A tiny mesh's indices are stored this many times over, each copy with its number above `COPY_SHIFT`, so that
 * one hardware instance draws a block of our instances. A GPU fills its waves badly from instances of a dozen
 * triangles, and a software adapter starts over for each.
 */
export const PULL = { COPIES: 32, COPY_SHIFT: 24 } as const;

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

export type VertexField = keyof (typeof VERTEX_FIELDS & typeof PBR_FIELDS & typeof SKIN_FIELDS);
export type VertexLayout = RecordLayout<VertexField>;

export function vertexLayout(pbr: boolean, skinned: boolean): VertexLayout {
  const fields = { ...VERTEX_FIELDS, ...(pbr && PBR_FIELDS), ...(skinned && SKIN_FIELDS) };
  return new RecordLayout('Vertex', fields as Required<typeof fields>);
}

/** One mesh in one view, as `kernels/cull.ts` writes it. The vectors are the columns of its model-view matrix. */
export const VISIBLE_INSTANCE = new RecordLayout('VisibleInstance', {
  x: 'vec3f',
  /** The tile lies above `SURFACE.HIGH_SHIFT`. */
  tileAndProjection: 'u32',
  y: 'vec3f',
  instanceId: 'u32',
  z: 'vec3f',
  semanticId: 'u32',
  origin: 'vec3f',
  /** 1 where the mesh is on an edge of its view, plus twice the number of its style. */
  edgeAndStyle: 'u32',
});

/** What few visible need. They count styles from 1. */
export const STYLE = new RecordLayout('Style', { tint: 'vec4f', surface: 'u32', firstJoint: 'u32' }, 4);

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
    /** From clip space to pixels, counted from the tile's centre. */
    toPixels: 'vec2f',
    /** -1 where the projection mirrors the picture, else 1. */
    handedness: 'f32',
  },
  4,
);

/** It comes before the visible' numbers in the order of drawing, in the same buffer. */
export const ATLAS = new RecordLayout('Atlas', { columns: 'u32', rows: 'u32', instances: 'u32' });

/** What `shaders/build-instances.wgsl` makes of a instance, its projection and its style. */
export const INSTANCE = new RecordLayout('Instance', {
  clipX: 'vec4f',
  clipY: 'vec4f',
  clipZ: 'vec4f',
  clipW: 'vec4f',
  viewX: 'vec4f',
  viewY: 'vec4f',
  viewZ: 'vec4f',
  tint: 'vec4f',
  /** `SURFACE` bits and tile; instance id; semantic id; first entry in the joint palette. */
  ids: 'vec4u',
});

/** One scene as one camera sees it. */
export const TILE = new RecordLayout('Tile', {
  /** Towards the scene's main directional light, in view space. */
  sunDirection: 'vec3f',
  ambient: 'f32',
  sunColor: 'vec3f',
  projection: 'u32',
  /** Of the other lights. */
  firstLight: 'u32',
  endLight: 'u32',
  /** Of the tile, in pixels of the atlas. */
  center: 'vec2f',
});

/** Where a tile's shadow map is: a square of the shadow atlas. Lengths are in texels. */
export const SHADOW = new RecordLayout('Shadow', {
  /** From view space to that square. Depth grows towards the light. */
  toMapX: 'vec4f',
  toMapY: 'vec4f',
  toMapZ: 'vec4f',
  origin: 'vec2f',
  /** 0 where the sun casts no shadow. */
  size: 'f32',
  /** What a depth of 1 in the map is. */
  depthRange: 'f32',
});

/** In view space. */
export const LIGHT = new RecordLayout('Light', {
  /** A point light's position, or the unit vector towards a directional one. */
  vector: 'vec3f',
  isPoint: 'u32',
  color: 'vec3f',
  inverseRange: 'f32',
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

/** A tile that has to be wiped by drawing. */
export const BACKGROUND = new RecordLayout('Background', {
  /** Left, top, right and bottom, in clip space. */
  rectangle: 'vec4f',
  color: 'vec4f',
});
