/** 16 numbers, column-major, as gl-matrix and three.js store them. */
export type Mat4 = ArrayLike<number>;
export type Vec3 = ArrayLike<number>;
export type Vec4 = ArrayLike<number>;

/** A URL, the bytes themselves or, in Node, a path. */
export type Source = string | URL | Blob | ArrayBufferLike | ArrayBufferView;
export type Output = 'color' | 'depth' | 'instanceId' | 'semanticId' | 'normal';
export type Shading = 'flat' | 'lambert' | 'pbr';
export type ColorSpace = 'srgb' | 'passthrough';
export type ToneMapping = 'none' | 'neutral';
export type ClipDepth = 'negative-one-to-one' | 'zero-to-one';

export interface Warning {
  code: string;
  message: string;
}
