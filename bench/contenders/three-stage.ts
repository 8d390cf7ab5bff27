import {
  AmbientLight,
  Box3,
  type Camera,
  DirectionalLight,
  Group,
  Matrix4,
  Mesh,
  PerspectiveCamera,
  Scene,
  Sphere,
} from 'three';
import { layOut, type Task } from './contender.js';
import { loadParts } from './three-assets.js';

/** Texels a side. The same as manyview gives a scene of this tile size. */
function shadowMapSize(task: Task): number {
  return 2 * Math.max(...task.workload.tileSize);
}

/**
 * `tuned` has all scenes take turns in one Scene with one light. `plain` gives each its own, as is usual, and three.js
 * then looks up every material's program again at each change of scene. `merged` is `tuned` with joined parts.
 */
export type Style = 'plain' | 'tuned' | 'merged';

/** Brings a scene to where it is at a frame, and has the renderer draw it. */
export type Stage = (renderer: { render(scene: Scene, camera: Camera): void }, scene: number, frame: number) => void;

export async function createStage(task: Task, style: Style): Promise<Stage> {
  const { set, workload, shadows = false } = task;
  const { scenes, used } = layOut(task);
  const assets = await loadParts(task, used, style === 'merged');
  const casts = scenes.map((objects) => {
    const group = new Group();
    const placed = objects.map((object) => {
      const matrixWorld = new Matrix4();
      set.pose(object, 0, matrixWorld.elements);
      for (const { geometry, material } of assets.get(object.asset) ?? []) {
        const mesh = new Mesh(geometry, material);
        mesh.matrixWorld = matrixWorld;
        mesh.matrixAutoUpdate = mesh.matrixWorldAutoUpdate = false;
        mesh.castShadow = mesh.receiveShadow = shadows;
        group.add(mesh);
      }
      return { object, elements: matrixWorld.elements };
    });
    return { group, camera: fixedCamera(set.projection), movers: placed.filter(({ object }) => object.moving) };
  });

  const common = litScene(task);
  const settings = casts.map(() => (style === 'plain' ? litScene(task) : common));
  const slot = common.scene.children.length;
  const shadowBoxes = shadows ? casts.map(({ group }) => boundsFromLight(group, common.sun)) : [];
  const view = new Float32Array(16);

  return (renderer, index, frame) => {
    const { group, camera, movers } = casts[index];
    const { scene, sun } = settings[index];
    for (const { object, elements } of movers) set.pose(object, frame, elements);
    scene.children[slot] = group;
    workload.view(index, frame, view);
    camera.matrixWorld.copy(camera.matrixWorldInverse.fromArray(view)).invert();
    if (shadows) fitShadow(sun, shadowBoxes[index]);
    renderer.render(scene, camera);
  };
}

/** A camera whose matrices are set from outside. */
export function fixedCamera(projection: ArrayLike<number>): PerspectiveCamera {
  const fieldOfView = (Math.atan(1 / projection[5]) * 360) / Math.PI;
  const [near, far] = [-1, 1].map((end) => projection[14] / (projection[10] + end));
  const camera = new PerspectiveCamera(fieldOfView, projection[5] / projection[0], near, far);
  camera.matrixAutoUpdate = camera.matrixWorldAutoUpdate = false;
  return camera;
}

function litScene(task: Task): { scene: Scene; sun: DirectionalLight } {
  const scene = new Scene();
  const { towardsLight, intensity, ambient } = task.set.light;
  // three.js divides by π where manyview does not.
  const sun = new DirectionalLight(0xffffff, intensity * Math.PI);
  sun.position.fromArray(towardsLight);
  sun.castShadow = task.shadows ?? false;
  sun.shadow.mapSize.setScalar(shadowMapSize(task));
  if (task.shading !== 'flat') scene.add(sun);
  if (task.shading === 'lambert') scene.add(new AmbientLight(0xffffff, ambient * Math.PI));
  scene.updateMatrixWorld();
  // World matrices are written in place, so no frame walks the graph to update them.
  scene.matrixWorldAutoUpdate = false;
  return { scene, sun };
}

/** Worked out once: spheres about the objects' origins hold however they spin. */
function boundsFromLight(group: Group, sun: DirectionalLight): Box3 {
  sun.shadow.updateMatrices(sun);
  const bounds = new Box3();
  for (const { geometry, matrixWorld } of group.children as Mesh[]) {
    const { center, radius } = geometry.boundingSphere as Sphere;
    const sphere = new Sphere(undefined, center.length() + radius);
    sphere.applyMatrix4(matrixWorld).applyMatrix4(sun.shadow.camera.matrixWorldInverse);
    bounds.union(sphere.getBoundingBox(new Box3()));
  }
  const bobbing = 0.1;
  return bounds.expandByScalar(bobbing);
}

function fitShadow({ shadow }: DirectionalLight, { min, max }: Box3): void {
  const { camera } = shadow;
  camera.left = min.x;
  camera.right = max.x;
  camera.bottom = min.y;
  camera.top = max.y;
  camera.near = -max.z;
  camera.far = -min.z;
  camera.updateProjectionMatrix();
  const texel = Math.max(max.x - min.x, max.y - min.y) / shadow.mapSize.x;
  // Near manyview's own offset, so that the same pixels are in shadow.
  shadow.normalBias = 0.8 * texel;
}
