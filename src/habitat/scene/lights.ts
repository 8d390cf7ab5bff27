import { vec3 } from 'gl-matrix';
import type { Light, Renderer } from '../../api/types.js';
import { DEFAULT_LIGHTS, HABITAT_AMBIENT } from '../common/default-lighting.js';
import { SHORTEST } from '../common/json.js';
import type { LightAttributes, LightingAttributes } from '../config/schema.js';

const RIGHT_ANGLE = Math.PI / 2;
/** The least gap between a cone's angles, in radians, since the inner has to be below the outer. */
const THINNEST_EDGE = 1e-3;

/** Adds a light setup and Habitat's ambient light. Returns the node that carries the camera's lights, if it has any. */
export function addLights(renderer: Renderer, scene: number, setup: LightingAttributes): number | undefined {
  const given = Object.values(setup.lights ?? {});
  let cameraNode: number | undefined;
  for (const attributes of given.length > 0 ? given : (DEFAULT_LIGHTS as LightAttributes[])) {
    const light = lightOf(attributes, given.length > 0 ? setup : {});
    if (!light) continue;
    if (attributes.position_model === 'camera') {
      cameraNode ??= renderer.addEmptyNode(scene);
      light.node = cameraNode;
    } else if (attributes.position_model === 'object') {
      const message = 'A light of the dataset is relative to each object that it lights. It is placed in world space.';
      renderer.warn({ code: 'object-light', message });
    }
    renderer.addLight(scene, light);
  }
  renderer.setEnvironment(scene, { ambient: HABITAT_AMBIENT });
  return cameraNode;
}

/** `undefined` for a light that lights nothing. */
function lightOf(attributes: LightAttributes, setup: LightingAttributes): Light | undefined {
  const { position, direction, intensity = 1, spot = {} } = attributes;
  const type = attributes.type ?? (direction && !position ? 'directional' : 'point');
  const scale = (intensity > 0 ? setup.positive_intensity_scale : setup.negative_intensity_scale) ?? 1;
  const color = (attributes.color ?? [1, 1, 1]).slice(0, 3).map((channel) => channel * intensity * scale);
  // Habitat takes either vector for the other, where the type asks for the one that is absent.
  if (type === 'point') return { type, position: position ?? direction ?? [0, 0, 0], color };

  const travel = direction ?? (type === 'directional' ? position : undefined) ?? [0, -1, 0];
  if (vec3.length(travel) < SHORTEST) return undefined;
  if (type === 'directional') return { type, direction: travel, color };
  const outerConeAngle = Math.min(spot.outerConeAngle ?? RIGHT_ANGLE, RIGHT_ANGLE);
  if (outerConeAngle < THINNEST_EDGE) return undefined;
  const innerConeAngle = Math.max(0, Math.min(spot.innerConeAngle ?? 0, outerConeAngle - THINNEST_EDGE));
  return { type, position: position ?? [0, 0, 0], direction: travel, innerConeAngle, outerConeAngle, color };
}
