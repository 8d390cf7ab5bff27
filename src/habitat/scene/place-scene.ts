import { mat4, vec3 } from 'gl-matrix';
import type { Appearance, Bounds, Renderer } from '../../api/types.js';
import type { PlacedRobot, Robot } from '../../robots/types.js';
import { overviewOf, transformBounds } from '../common/bounds.js';
import { PLACEHOLDER_BAKE, placeholderColor } from '../common/missing-assets.js';
import { Skin } from '../common/skin.js';
import { bakeMatrix, rigidMatrix } from '../common/transforms.js';
import type { ArticulatedPlan, PartPlan, RigidPlan, ScenePlan } from '../config/plan.js';
import type { PlacedScene } from '../types.js';
import { addLights } from './lights.js';
import type { SceneAssets } from './scene-assets.js';

/** A scene whose files are loaded and whose numbers are checked. */
export interface LoadedScene {
  plan: ScenePlan;
  assets: SceneAssets;
  jointValues: Map<ArticulatedPlan, Float64Array>;
}

/** Adds the nodes and lights of one of a dataset's scenes to one of the renderer's. */
export class ScenePlacer {
  private readonly boxes: Bounds[] = [];
  private readonly isFlat: boolean;

  /** @param withLights `false` leaves lights, and the flat shading that stands for none, to the caller. */
  constructor(
    private readonly renderer: Renderer,
    private readonly scene: number,
    private readonly loaded: LoadedScene,
    private readonly withLights: boolean,
  ) {
    this.isFlat = withLights && !loaded.plan.lighting;
  }

  place(): PlacedScene {
    const { renderer, scene } = this;
    const { plan, assets } = this.loaded;
    const stage = this.placeStage();
    const objects = plan.objects.flatMap((object) => {
      const node = this.placeRigid(object);
      return node === undefined ? [] : [{ name: object.name, node }];
    });
    const robots: PlacedRobot[] = [];
    for (const part of plan.articulatedObjects) {
      const robot = assets.robots.get(part.urdf ?? '');
      const standIn = robot ? undefined : this.placePlaceholder(part);
      if (robot) robots.push(this.placeArticulated(part, robot));
      if (standIn !== undefined) objects.push({ name: part.name, node: standIn });
    }
    const cameraNode = this.withLights && plan.lighting ? addLights(renderer, scene, plan.lighting) : undefined;
    const bounds = overviewOf(this.boxes) ?? { min: [0, 0, 0], max: [0, 0, 0] };
    const categories = { ...(assets.semanticMesh !== undefined && plan.semanticMesh?.table?.categories) };
    return { stage, objects, robots, bounds, categories, ...(cameraNode !== undefined && { cameraNode }) };
  }

  private placeStage(): number {
    const { renderer, scene } = this;
    const { stage, semanticMesh } = this.loaded.plan;
    const labels = this.loaded.assets.semanticMesh;
    const node = stage && this.placeRigid(stage, labels === undefined ? 'all' : 'visual');
    const parent = node ?? renderer.addEmptyNode(scene);
    if (!stage || labels === undefined) return parent;
    if (node === undefined) renderer.setTransformation(scene, parent, poseOf(stage));
    const bake = bakeMatrix(stage.scale, semanticMesh?.frame);
    renderer.addMeshHierarchy(scene, labels, { parent, bake, showIn: 'semantic', unlit: true });
    return parent;
  }

  private placeRigid(part: RigidPlan, showIn: Appearance['showIn'] = 'all'): number | undefined {
    const template = this.loaded.assets.models.get(part.model ?? '');
    if (template === undefined) return this.placePlaceholder(part);
    const bake = bakeMatrix(part.scale, part.frame);
    if (part.placesCentre) {
      const { min, max } = transformBounds(this.renderer.meshHierarchyBounds(template), bake);
      const centre = part.centreOfMass
        ? vec3.multiply([], part.centreOfMass, part.scale)
        : vec3.lerp([], min, max, 0.5);
      for (const axis of [0, 1, 2]) bake[12 + axis] = -centre[axis];
    }
    return this.addModel(part, template, bake, { showIn });
  }

  private placePlaceholder(part: PartPlan): number | undefined {
    const { placeholder } = this.loaded.assets;
    if (placeholder === undefined) return undefined;
    return this.addModel(part, placeholder, Float32Array.from(PLACEHOLDER_BAKE), {
      color: placeholderColor(part.name),
    });
  }

  private addModel(part: PartPlan, template: string, bake: mat4, more: Appearance): number {
    const { renderer, scene } = this;
    const options = { ...this.appearanceOf(part), visible: part.isVisible, bake, ...more };
    const node = renderer.addMeshHierarchy(scene, template, options);
    renderer.setTransformation(scene, node, poseOf(part));
    this.noteBox(part, renderer.meshHierarchyBounds(template), mat4.multiply([], poseOf(part), bake));
    return node;
  }

  private placeArticulated(part: ArticulatedPlan, robot: Robot): PlacedRobot {
    const { renderer, scene } = this;
    const skinTemplate = this.loaded.assets.models.get(part.skin ?? '');
    const placed = robot.add(scene, this.appearanceOf(part));
    const base = robot.links.map((name) => robot.link(name)).find(({ parent }) => parent === undefined);
    const matrix = mat4.scale([], poseOf(part), part.scale);
    // Bullet's frame of a link is its inertial one.
    if (part.placesCentre && base) mat4.multiply(matrix, matrix, mat4.invert([], base.inertialFrame) as mat4);
    renderer.setTransformation(scene, placed.root, matrix);
    renderer.setAppearance(scene, placed.root, { visible: part.isVisible });
    if (!part.showsLinks && (skinTemplate !== undefined || part.skin === undefined)) {
      // Hiding the links would hide what users hang from them too.
      for (const link of robot.links) renderer.setAppearance(scene, placed.node(link), { layers: 0 });
    }

    const values = this.loaded.jointValues.get(part) ?? [];
    const result = skinTemplate === undefined ? placed : this.addSkin(placed, skinTemplate, part);
    result.setJoints(values);
    this.noteBox(part, robot.bounds(values), matrix);
    if (skinTemplate !== undefined) this.noteBox(part, renderer.meshHierarchyBounds(skinTemplate), matrix);
    return result;
  }

  /** Gives a robot whose `setJoints` poses the skin too. */
  private addSkin(placed: PlacedRobot, template: string, part: ArticulatedPlan): PlacedRobot {
    const { renderer, scene } = this;
    const { robot, root } = placed;
    const node = renderer.addMeshHierarchy(scene, template, { ...this.appearanceOf(part), parent: root });
    const skin = Skin.bind(renderer, template, robot.links);
    if (!skin) return placed;
    return {
      robot,
      scene,
      root,
      node: (link) => placed.node(link),
      remove: () => placed.remove(),
      setJoints(values) {
        placed.setJoints(values);
        renderer.setPose(
          scene,
          node,
          skin.joints((bone) => robot.linkTransformation(robot.links[bone], values)),
        );
      },
    };
  }

  private appearanceOf({ semanticId, isFlat }: PartPlan): Appearance {
    return { semanticId, unlit: isFlat || this.isFlat };
  }

  private noteBox(part: PartPlan, bounds: Bounds, matrix: mat4): void {
    if (part.isVisible) this.boxes.push(transformBounds(bounds, matrix));
  }
}

function poseOf({ translation, rotation }: PartPlan): Float32Array {
  return rigidMatrix(new Float32Array(16), translation, rotation);
}
