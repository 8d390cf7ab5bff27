import type { Missing } from '../common/missing-assets.js';
import type { SemanticTable } from '../common/semantic-table.js';
import type { Frame } from '../common/transforms.js';
import type { LightingAttributes } from './schema.js';

/** What stages, objects and articulated objects have in common. */
export interface PartPlan {
  /** The instance's `template_name`. */
  name: string;
  translation: number[];
  /** A quaternion as `[w, x, y, z]`. */
  rotation: number[];
  /** The template's scale times the instance's. */
  scale: number[];
  /** Whether the translation places the centre of mass, and not the origin of the file. */
  placesCentre: boolean;
  semanticId: number;
  isFlat: boolean;
  isVisible: boolean;
}

export interface RigidPlan extends PartPlan {
  /** A path or a primitive's name. Absent where the template is missing, and for the empty stage. */
  model?: string;
  frame?: Frame;
  /** Before the scale and after the frame. Default: the middle of the model's box. */
  centreOfMass?: number[];
}

export interface ArticulatedPlan extends PartPlan {
  /** Absent where the template is missing. */
  urdf?: string;
  /** A skinned model that follows the links. */
  skin?: string;
  showsLinks: boolean;
  jointPose?: number[] | Record<string, number>;
  linkOrder: 'tree' | 'file';
}

export interface SemanticMeshPlan {
  model: string;
  frame?: Frame;
  table?: SemanticTable;
  /** Whether only the dataset's defaults name it. HM3D's do so for scans that have no labels, too. */
  isOptional: boolean;
}

/** All that a scene's configuration says, with paths relative to the dataset's folder. No model is read to make one. */
export interface ScenePlan {
  /** Absent for the stage `NONE`. */
  stage?: RigidPlan;
  semanticMesh?: SemanticMeshPlan;
  objects: RigidPlan[];
  articulatedObjects: ArticulatedPlan[];
  /** Absent for flat shading. */
  lighting?: LightingAttributes;
  /** The templates and configuration files that were not found. */
  missing: Missing;
}

/** The paths of the models, without primitives' names taken out. URDFs are not among them. */
export function modelsOf({ stage, objects, articulatedObjects }: ScenePlan): string[] {
  const models = [stage?.model, ...objects.map(({ model }) => model), ...articulatedObjects.map(({ skin }) => skin)];
  return [...new Set(models)].filter((model) => model !== undefined);
}

export function urdfsOf({ articulatedObjects }: ScenePlan): string[] {
  return [...new Set(articulatedObjects.map(({ urdf }) => urdf))].filter((urdf) => urdf !== undefined);
}
