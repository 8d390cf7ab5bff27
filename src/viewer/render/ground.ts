import { mat4 } from 'gl-matrix';
import type { Bounds, Mat4, MeshData } from '../../index.js';
import { sphereAround } from './orbit.js';

const segments = 96;

export const groundTemplate = 'manyview:ground';
/** On a layer of its own, so that the survey of an interior does not take it for a floor. */
export const groundAppearance = { tint: [0.16, 0.175, 0.22, 1], metallic: 0, roughness: 1, layers: 2 };

/** A disc of radius 1. It faces up only, so it never hides a model from below. */
export function groundMesh(): MeshData {
  const rim = Array.from({ length: segments }, (_, index) => (2 * Math.PI * index) / segments);
  const positions = Float32Array.from([0, 0, 0, ...rim.flatMap((angle) => [Math.sin(angle), 0, Math.cos(angle)])]);
  return {
    positions,
    normals: positions.map((_, index) => (index % 3 === 1 ? 1 : 0)),
    indices: Uint16Array.from(rim.flatMap((_, index) => [0, index + 1, ((index + 1) % segments) + 1])),
  };
}

/** Wide enough for the shadow, and a hair below the model, which may have a floor of its own. */
export function groundUnder(bounds: Bounds): Mat4 {
  const { centre, radius } = sphereAround(bounds);
  const size = 1.5 * radius;
  return mat4.fromRotationTranslationScale(
    [],
    [0, 0, 0, 1],
    [centre[0], bounds.min[1] - radius / 400, centre[2]],
    [size, size, size],
  );
}
