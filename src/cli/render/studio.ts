import type { Bounds, Renderer, Vec3 } from '../../index.js';
import { type FramingOptions, frameBounds } from '../shared/framing.js';

export const STUDIO_AMBIENT = 0.16;

/** Directions of travel are in the camera's space, so that a model is lit alike from any side and at any size. */
const LIGHTS: { direction: Vec3; color: Vec3 }[] = [
  { direction: [0.5, -0.6, -0.62], color: [0.78, 0.76, 0.72] },
  { direction: [-0.85, 0.05, -0.52], color: [0.13, 0.15, 0.18] },
  { direction: [-0.4, -0.55, 0.73], color: [0.2, 0.2, 0.2] },
];

const Z_UP_TO_Y_UP = [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1];

/** Stands a template upright in a scene, and returns its bounds there. */
export function placeModel(renderer: Renderer, scene: number, name: string, up: 'y' | 'z'): Bounds {
  const node = renderer.addMeshHierarchy(scene, name);
  const { min, max } = renderer.meshHierarchyBounds(name);
  if (up === 'y') return { min, max };
  renderer.setTransformation(scene, node, Z_UP_TO_Y_UP);
  return { min: [min[0], min[2], -max[1]], max: [max[0], max[2], -min[1]] };
}

/** Points a scene's camera and lights at a box. */
export function aimAt(renderer: Renderer, scene: number, bounds: Bounds, framing: FramingOptions): void {
  const { projection, view } = frameBounds(bounds, framing);
  renderer.updateCamera(scene, projection, view);
  renderer.clearLights(scene);
  for (const { direction, color } of LIGHTS) {
    // A rotation's inverse is its transpose.
    const inWorld = [0, 4, 8].map(
      (at) => view[at] * direction[0] + view[at + 1] * direction[1] + view[at + 2] * direction[2],
    );
    renderer.addLight(scene, { type: 'directional', direction: inWorld, color });
  }
}
