import { AmbientLight, type Camera, DirectionalLight, Scene } from 'three';
import type { Task } from './contender.js';
import { createSimulation } from './simulation.js';
import { loadParts } from './three-assets.js';
import { fixedCamera } from './three-canvas.js';
import { instancedMeshes, separateMeshes } from './three-objects.js';
import { ShadowFitter } from './three-shadows.js';

/**
 * `tuned` has all scenes take turns in one Scene with one light. `plain` gives each its own, as is usual, and three.js
 * then looks up every material's program again at each change of scene. `merged` is `tuned` with each asset's parts
 * joined, and `instanced` is `merged` with one call for a scene's objects of a kind.
 */
export type Style = 'plain' | 'tuned' | 'merged' | 'instanced';

export interface Stage {
  simulate(frame: number): void;
  /** Brings a scene to where the simulation has it, and has the renderer draw it. */
  render(renderer: { render(scene: Scene, camera: Camera): void }, scene: number): void;
}

export async function createStage(task: Task, style: Style): Promise<Stage> {
  const { scenes, usedAssets, simulate } = createSimulation(task);
  const assets = await loadParts(task, usedAssets, style === 'merged' || style === 'instanced');
  const shadowFitter = task.shadows ? new ShadowFitter(assets) : undefined;
  const common = litScene(task);
  const slot = common.scene.children.length;
  const camera = fixedCamera(task.workload.projection);
  const staged = scenes.map((simulated) => ({
    ...(style === 'instanced' ? instancedMeshes : separateMeshes)(simulated, assets),
    ...(style === 'plain' ? litScene(task) : common),
  }));

  return {
    simulate,
    render(renderer, index) {
      const { group, update, scene, sun } = staged[index];
      update();
      scene.children[slot] = group;
      camera.matrixWorld.copy(camera.matrixWorldInverse.fromArray(scenes[index].view)).invert();
      shadowFitter?.fit(sun.shadow, scenes[index], camera);
      renderer.render(scene, camera);
    },
  };
}

function litScene({ workload, shading, shadows = false }: Task): { scene: Scene; sun: DirectionalLight } {
  const scene = new Scene();
  const { towardsLight, intensity, ambient } = workload.light;
  // three.js divides by π where manyview does not.
  const sun = new DirectionalLight(0xffffff, intensity * Math.PI);
  sun.position.fromArray(towardsLight);
  sun.castShadow = shadows;
  // The shadow map has as many texels as manyview gives a scene of this tile size.
  sun.shadow.mapSize.setScalar(2 * Math.max(...workload.tileSize));
  if (shading !== 'flat') scene.add(sun);
  if (shading === 'lambert') scene.add(new AmbientLight(0xffffff, ambient * Math.PI));
  scene.updateMatrixWorld();
  sun.shadow.updateMatrices(sun);
  // World matrices are written in place, so no frame walks the graph to update them.
  scene.matrixWorldAutoUpdate = false;
  return { scene, sun };
}
