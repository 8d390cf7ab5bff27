import { mat4, vec3 } from 'gl-matrix';
import type { Bounds, Mat4, Renderer } from '../../index.js';
import { cutAbove } from '../../viewer/studio/cutaway.js';
import type { Interior } from '../../viewer/studio/interior.js';
import { STUDIO_MAP } from '../../viewer/studio/studio-map.js';
import { DEGREE, frameBounds } from '../shared/framing.js';

const ORIGIN = [0, 0, 0];
const AMBIENT = 0.16;
/** How bright the lights are beside the studio map, which then gives much of the light. */
const LIGHT_SHARE_WITH_MAP = 0.5;
/** Across the picture's longer side. */
const INSIDE_FIELD_OF_VIEW = 90 * DEGREE;

/** Directions of travel are in the camera's space, so that a model is lit alike from any side and at any size. */
const LIGHTS: { direction: number[]; color: number[] }[] = [
  { direction: [0.5, -0.6, -0.62], color: [0.78, 0.76, 0.72] },
  { direction: [-0.85, 0.05, -0.52], color: [0.13, 0.15, 0.18] },
  { direction: [-0.4, -0.55, 0.73], color: [0.2, 0.2, 0.2] },
];

/** What one scene is seen from. Angles are in radians. */
export interface Shot {
  scene: number;
  bounds: Bounds;
  aspect: number;
  azimuth: number;
  elevation: number;
  /** Where the camera stands, for a view from inside. */
  standpoint?: Interior['standpoint'];
  cutHeight?: number;
}

/** Points a scene's camera and lights at a box. */
export function aim(renderer: Renderer, shot: Shot, hasMap: boolean): void {
  const { scene, azimuth } = shot;
  const { projection, view } = cameraOf(shot);
  renderer.updateCamera(scene, projection, view);
  renderer.setEnvironment(scene, hasMap ? { ambient: 0, map: STUDIO_MAP, mapRotation: azimuth } : { ambient: AMBIENT });
  renderer.clearLights(scene);
  // Lights that followed the camera up over a cutaway would graze its walls, and leave them dark.
  const elevation = shot.cutHeight === undefined ? shot.elevation : shot.elevation / 4;
  for (const { direction, color } of LIGHTS) {
    const inWorld = vec3.rotateY([], vec3.rotateX([], direction, ORIGIN, -elevation), ORIGIN, azimuth);
    const dimmed = color.map((channel) => channel * (hasMap ? LIGHT_SHARE_WITH_MAP : 1));
    renderer.addLight(scene, { type: 'directional', direction: inWorld, color: dimmed });
  }
}

function cameraOf(shot: Shot): { projection: Mat4; view: Mat4 } {
  const { bounds, aspect, azimuth, elevation, standpoint, cutHeight } = shot;
  if (standpoint) {
    const size = Math.hypot(...bounds.max.map((high, axis) => high - bounds.min[axis])) || 1;
    const verticalFov = 2 * Math.atan(Math.tan(INSIDE_FIELD_OF_VIEW / 2) / Math.max(aspect, 1));
    const view = mat4.rotateY([], mat4.fromXRotation([], elevation), -azimuth);
    mat4.translate(
      view,
      view,
      standpoint.map((coordinate) => -coordinate),
    );
    return { projection: mat4.perspective([], verticalFov, aspect, size / 1000, 2 * size), view };
  }
  if (cutHeight === undefined) return frameBounds(bounds, shot);
  const { projection, view } = frameBounds({ ...bounds, max: [bounds.max[0], cutHeight, bounds.max[2]] }, shot);
  return { projection: cutAbove(cutHeight, projection, view), view };
}
