import type { Mat4, Vec3, Vec4 } from './basics.js';

/** Only the members given change. */
export interface Appearance {
  semanticId?: number;
  /** Multiplies the base colour. */
  tint?: Vec4;
  /** Stands in for the file's whole base colour: factor, vertex colours and texture. `null` undoes it. */
  color?: Vec4 | null;
  /** A name from `addTexture` that stands in for the base colour texture. `null` undoes it. */
  texture?: string | null;
  /** `true` ignores lights, as `KHR_materials_unlit` does. */
  unlit?: boolean;
  /** `false` hides the node and its children. */
  visible?: boolean;
  /** Multiplies alpha, from 0 to 1. Under 1, even an opaque material blends. Default: 1. */
  opacity?: number;
  /** Stands in for the material's metallic factor. `null` undoes it. */
  metallic?: number | null;
  /** Stands in for the material's roughness factor. `null` undoes it. */
  roughness?: number | null;
  /** Multiplies texture coordinates. Default: `[1, 1]`. */
  textureRepeat?: readonly [u: number, v: number];
  /** A bit mask: the sensors whose `layers` share a bit with it see the node. Default: 1. */
  layers?: number;
  /** `'semantic'` shows in `semanticId` alone and casts no shadow; `'visual'` shows in all else. Default: `'all'`. */
  showIn?: 'all' | 'semantic' | 'visual';
}

export interface NodeOptions {
  parent?: number;
}

export interface InstanceOptions extends NodeOptions, Appearance {
  /** Lies beneath the node's transformation. Children and lights do not inherit it. */
  bake?: Mat4;
}

export interface DirectionalLight {
  type: 'directional';
  /** The direction in which the light travels. */
  direction: Vec3;
  color?: Vec3;
  node?: number;
  /** At most four lights of a scene cast shadows. */
  shadow?: boolean;
}

export interface PointLight {
  type: 'point';
  position: Vec3;
  color?: Vec3;
  range?: number;
  node?: number;
}

/** A point light times the cone factor of `KHR_lights_punctual`. */
export interface SpotLight {
  type: 'spot';
  position: Vec3;
  /** The cone's axis, along which the light travels. */
  direction: Vec3;
  /** The angle from the axis to where the light starts to fade, in radians. Default: 0. */
  innerConeAngle?: number;
  /** The angle from the axis to where the light ends, in radians: at most π/2. Default: π/4. */
  outerConeAngle?: number;
  color?: Vec3;
  range?: number;
  node?: number;
  /** At most four lights of a scene cast shadows. */
  shadow?: boolean;
}

/** A light lies in world space, or in the space of its `node`. */
export type Light = DirectionalLight | PointLight | SpotLight;

/** Only the members given change. */
export interface Environment {
  clearColor?: Vec4;
  ambient?: number;
  /** A name from `addEnvironmentMap` that lights the scene, on top of `ambient`. `null` undoes it. */
  map?: string | null;
  /** Multiplies the map. Default: 1. */
  mapIntensity?: number;
  /** Turns the map about +Y, in radians. Default: 0. */
  mapRotation?: number;
  /** `true` shows the map behind the scene, in colour alone. Default: `false`. */
  showMap?: boolean;
  /** `false` keeps the map from lighting the scene, so that it is a background alone. Default: `true`. */
  mapLighting?: boolean;
}

export interface SceneStats {
  nodeCount: number;
  /** Meshes before culling, after the parts of each template were merged. */
  drawCount: number;
  /** Distinct sets of pipeline and bindings among them. */
  drawBatchCount: number;
}
