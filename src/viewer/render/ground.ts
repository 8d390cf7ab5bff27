import { mat4 } from 'gl-matrix';
import type { Bounds, Mat4 } from '../../index.js';
import { sphereAround } from './orbit.js';

const segments = 96;

/** A glTF file of a disc of radius 1. It faces up only, so it never hides a model from below. */
export function groundFile(): File {
  const rim = Array.from({ length: segments + 1 }, (_, index) => (2 * Math.PI * index) / segments);
  const positions = [0, 0, 0, ...rim.flatMap((angle) => [Math.sin(angle), 0, Math.cos(angle)])];
  const normals = positions.map((_, index) => (index % 3 === 1 ? 1 : 0));
  const bytes = new Uint8Array(Float32Array.from([...positions, ...normals]).buffer);
  const accessor = { bufferView: 0, componentType: 5126, type: 'VEC3', count: positions.length / 3 };
  const triangleFan = 6;
  const gltf = {
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [{ name: 'ground', mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, NORMAL: 1 }, mode: triangleFan, material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { baseColorFactor: [0.16, 0.175, 0.22, 1], metallicFactor: 0 } }],
    accessors: [
      { ...accessor, min: [-1, 0, -1], max: [1, 0, 1] },
      { ...accessor, byteOffset: bytes.length / 2 },
    ],
    bufferViews: [{ buffer: 0, byteLength: bytes.length, byteStride: 12 }],
    buffers: [
      { byteLength: bytes.length, uri: `data:application/octet-stream;base64,${btoa(String.fromCharCode(...bytes))}` },
    ],
  };
  return new File([JSON.stringify(gltf)], 'ground.gltf');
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
