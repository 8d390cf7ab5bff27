/**
 * What import hands on: plain, checked data in which every index is in range and every number is finite.
 * Whatever the file shares (a primitive, an attribute, an image) is one object here, so identity tells reuse.
 * Arrays may be views of the file's bytes, so nobody writes to them.
 */
export interface Model {
  /** Names the file in messages. */
  label: string;
  templates: ModelTemplate[];
}

export interface ModelTemplate {
  /** The final name, prefix included, which is unique in the model. */
  name: string;
  parts: Part[];
  skeleton?: ModelSkeleton;
}

/** One appearance of a primitive in a template. */
export interface Part {
  primitive: Primitive;
  /** The matrix to the template's space, in doubles since map tiles lie millions of metres out. Unused with a `skin`. */
  transform: Float64Array;
  /** A primitive without `joints` that has a skin follows that skin's first joint, as a sword follows a hand. */
  skin?: Skin;
}

export interface Skin {
  /** For each value of `Primitive.joints`, the joint's index in the template's skeleton. */
  joints: number[];
  /** 16 floats for each of `joints`. */
  inverseBindMatrices: Float32Array;
}

export interface ModelSkeleton {
  /** The joints of all skins, once each; the first skin's come first, in its order. */
  names: string[];
  /** 16 floats a joint, in the template's space. */
  restPose: Float32Array;
  /** This and the next two mean what they do in the public `Skeleton`. */
  bindPose: Float32Array;
  depthFirstJoints: number[];
  meshTransformation: Float32Array;
}

export type Topology = 'triangles' | 'lines' | 'points';

/** Attributes are tightly packed, with default morph weights applied. */
export interface Primitive {
  topology: Topology;
  /** A list, never a strip, fan or loop, and never empty. It may use only a few of the vertices. */
  indices: Uint8Array | Uint16Array | Uint32Array;
  /** xyz. */
  positions: Float32Array;
  /** xyz, of any length. Without them triangles are shaded flat, and points and lines are unlit. */
  normals?: Float32Array;
  /** xyzw; only for `pbr` shading. */
  tangents?: Float32Array;
  /** RGBA, linear. */
  colors?: Float32Array;
  /** uv, by set. A set that is absent reads as zeros. */
  uvs: (Float32Array | undefined)[];
  /** The four strongest joints of each vertex. */
  joints?: Uint16Array;
  /** Four a vertex, none negative, with a sum of 1. */
  weights?: Float32Array;
  /** One id a triangle, in the order of `indices`. */
  semanticIds?: Uint32Array;
  material: Material;
}

export interface Material {
  /** True where the file names no material, and this one stands in. */
  isDefault?: boolean;
  /** RGBA, linear. */
  baseColor: readonly number[];
  alphaMode: 'opaque' | 'mask' | 'blend';
  alphaCutoff: number;
  doubleSided: boolean;
  unlit: boolean;
  metallic: number;
  roughness: number;
  /** RGB, with `KHR_materials_emissive_strength` applied. */
  emissive: readonly number[];
  normalScale: number;
  occlusionStrength: number;
  /** Only `baseColor` unless the shading is `pbr`; none with `textures: false`, unless it holds labels. */
  textures: Partial<Record<TextureRole, TextureUse>>;
  /** The base colour image is no colour: each texel is a little-endian 32-bit semantic id (rgba8unorm, one level, bytes). */
  labelsInTexture?: boolean;
}

export type TextureRole = 'baseColor' | 'metallicRoughness' | 'normal' | 'occlusion' | 'emissive';

export interface TextureUse {
  image: ModelImage;
  sampler: Sampler;
  uvSet: number;
  /** A gl-matrix `mat2d`: u' = m[0] u + m[2] v + m[4], and v' = m[1] u + m[3] v + m[5]. */
  transform: readonly number[];
}

export interface Sampler {
  wrapU: GPUAddressMode;
  wrapV: GPUAddressMode;
  magFilter: GPUFilterMode;
  minFilter: GPUFilterMode;
  mipmapFilter: GPUMipmapFilterMode | 'none';
}

/** Each has an `-srgb` twin, which the use of an image selects. All but the first have blocks of 4x4 texels. */
export type ImageFormat =
  | 'rgba8unorm'
  | 'bc1-rgba-unorm'
  | 'bc2-rgba-unorm'
  | 'bc3-rgba-unorm'
  | 'bc7-rgba-unorm'
  | 'etc2-rgb8unorm'
  | 'etc2-rgba8unorm'
  | 'astc-4x4-unorm';

/** One picture, or one layer of an array, in a format and size that the device takes. Alpha is not premultiplied. */
export interface ModelImage {
  /** In whole blocks, where the format has blocks. */
  width: number;
  height: number;
  format: ImageFormat;
  /** Tightly packed mip levels, largest first; or a browser's bitmap, which the receiver closes. */
  pixels: Uint8Array[] | ImageBitmap;
  /** The first row is the picture's bottom, so V must be flipped after the texture transform. */
  bottomUp: boolean;
  /** The file says that its values are linear, so they are not decoded from sRGB even where they serve as a colour. */
  linear?: boolean;
}
