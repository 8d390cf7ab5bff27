import { mat4 } from 'gl-matrix';
import type { InstanceOptions, Mat4 } from '../api/types.js';
import { PLACEHOLDER } from './assets.js';
import { barePath, overrideColor } from './filepath.js';
import { bakeMatrix } from './transforms.js';
import type { Instance } from './world.js';

/** Of a cube that spans -1 to 1. The recorded scale is meant for the missing file's units, so it is not applied. */
const PLACEHOLDER_BAKE = mat4.fromScaling(mat4.create(), [0.25, 0.25, 0.25]);

/** All about an instance that is fixed at its creation. */
export function lookOf({ creation, load }: Instance, template: string): InstanceOptions & { bake: Mat4 } {
  const flat = load?.forceFlatShading ?? load?.requiresLighting === false;
  const diffuse = load?.overridePhongMaterial?.diffuse;
  const color = overrideColor(creation.filepath) ?? (diffuse ? [...diffuse, 1].slice(0, 4) : undefined);
  const unlit = flat || creation.lightSetupKey === 'no_lights';
  return template === PLACEHOLDER
    ? { bake: PLACEHOLDER_BAKE, unlit, color: color ?? hueOf(barePath(creation.filepath)) }
    : { bake: bakeMatrix(creation.scale, load?.frame), unlit, color };
}

/** A colour for each path, so that a room full of placeholders can still be read. */
function hueOf(path: string): number[] {
  let hash = 0x811c9dc5;
  for (let index = 0; index < path.length; index++) hash = Math.imul(hash ^ path.charCodeAt(index), 0x01000193);
  const hue = ((hash >>> 0) % 360) / 360;
  return [...[0, 1, 2].map((channel) => 0.36 + 0.28 * Math.cos(2 * Math.PI * (hue - channel / 3))), 1];
}
