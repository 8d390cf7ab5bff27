import type { Appearance, Mat4 } from '../api/types.js';
import { NO_LIGHTS } from '../habitat/common/default-lighting.js';
import { PLACEHOLDER, PLACEHOLDER_BAKE, placeholderColor } from '../habitat/common/missing-assets.js';
import { bakeMatrix } from '../habitat/common/transforms.js';
import { barePath } from './material-override.js';
import { isSemanticOnly } from './paths-drawn.js';
import type { Instance } from './world.js';

/** What of a scene bears on the appearance of all its instances. */
export interface Surroundings {
  /** Habitat takes an empty set of lights to mean flat shading. */
  isFlat: boolean;
  hasSemanticMesh: boolean;
}

/** All about an instance's node that is fixed at its creation. */
export function fixedOptions({ creation, load, color }: Instance, template: string): { bake: Mat4; color?: number[] } {
  return template === PLACEHOLDER
    ? { bake: PLACEHOLDER_BAKE, color: color ?? placeholderColor(barePath(creation.filepath)) }
    : { bake: bakeMatrix(creation.scale, load?.frame), color };
}

export function appearanceIn({ isFlat, hasSemanticMesh }: Surroundings, { creation, load }: Instance): Appearance {
  const isFlatFile = load?.forceFlatShading ?? load?.requiresLighting === false;
  // Without a semantic mesh in its place, a stage still has to hide the objects behind its walls.
  const isReplaced = creation.isSemantic === false && hasSemanticMesh;
  return {
    unlit: isFlat || isFlatFile || creation.lightSetupKey === NO_LIGHTS,
    showIn: isSemanticOnly(creation) ? 'semantic' : isReplaced ? 'visual' : 'all',
  };
}
