/** The records that TypeScript writes for lighting, and shaders read. */
import { RecordLayout } from './record.js';

/** One scene as one camera sees it. */
export const TILE = new RecordLayout(
  'Tile',
  {
    /** Towards the scene's main directional light, in view space. */
    sunDirection: 'vec3f',
    ambient: 'f32',
    sunColor: 'vec3f',
    projection: 'u32',
    /** The range of the other lights. */
    firstLight: 'u32',
    endLight: 'u32',
    /** The tile's centre, in pixels of the atlas. */
    center: 'vec2f',
    /**
     * The rows of the rotation from view space to the environment map's, as nine snorm16, since a software adapter pays
     * dearly for each word that it loads. The last 16 bits are the map's layer among the probes.
     */
    toMap: 'vec4u',
    toMapAndProbe: 'u32',
    /** 0 where the scene has no map. */
    mapIntensity: 'f32',
    /** The main light's first `SHADOW`. */
    sunShadow: 'u32',
  },
  4,
);

/** A light beside the main one, in view space. */
export const LIGHT = new RecordLayout('Light', {
  /** A position, or the unit vector towards a directional light. */
  vector: 'vec3f',
  /** 1 for a light that has a position, plus twice the index of its first `SHADOW`. */
  pointAndShadow: 'u32',
  color: 'vec3f',
  inverseRange: 'f32',
  /** `dot(cone, vec4f(towardsLight, 1))` runs from 0 at a spot light's outer angle to 1 at the inner. */
  cone: 'vec4f',
});

/** One shadow map: a square in a layer of a depth texture. The first record has no map, and shadows nothing. */
export const SHADOW = new RecordLayout(
  'Shadow',
  {
    /** The rows of the projection from view space to texels of the square. Depth grows towards the light. */
    toMapX: 'vec4f',
    toMapY: 'vec4f',
    toMapZ: 'vec4f',
    toMapW: 'vec4f',
    /** The next record takes over where a view-space z times the first of these exceeds the second. */
    end: 'vec2f',
    /** The square's left and top, in 16 bits each. */
    origin: 'u32',
    /** The square's side, with its layer in the upper 16 bits. */
    sideAndLayer: 'u32',
    /** What turns a stored depth into texels, at a w of 1. */
    depthScale: 'f32',
    /** 1 where the viewer's rays start at the origin of view space, and 0 where they are parallel. */
    perspective: 'f32',
  },
  4,
);

/** A tile that has to be wiped by drawing, or that shows its environment map. */
export const BACKGROUND = new RecordLayout('Background', {
  /** Left, top, right and bottom, in clip space. */
  rectangle: 'vec4f',
  /** Premultiplied. With a map, this multiplies it. */
  color: 'vec4f',
  /** The rays through three corners of the tile, in the map's space. */
  topLeft: 'vec3f',
  topRight: 'vec3f',
  bottomLeft: 'vec3f',
  /** The map's layer in the bound array. */
  layer: 'u32',
  /** The mip level whose texels are as wide as the pixels. */
  level: 'f32',
});
