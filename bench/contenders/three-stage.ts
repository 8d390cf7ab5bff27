import { AmbientLight, Box3, DirectionalLight, Group, Matrix4, Mesh, PerspectiveCamera, Scene, Sphere } from 'three';
import { layOut, type Task } from './contender.js';
import { loadParts } from './three-assets.js';

/** Texels a side. The same as manyview gives a scene of this tile size. */
function shadowMapSize(task: Task): number {
  return 2 * Math.max(...task.workload.tileSize);
}

/**
 * One Scene and light that all scenes take turns on. With a Scene and lights of its own for each, three.js
 * would look up every material's program again at each change of scene, and keep a shadow map for each.
 */
export interface Stage {
  scene: Scene;
  /** Puts a scene on the stage as it is at a frame, and returns its camera. */
  show(scene: number, frame: number): PerspectiveCamera;
}

export async function createStage(task: Task, merge = false): Promise<Stage> {
  const { set, workload, shadows = false } = task;
  const { scenes, used } = layOut(task);
  const assets = await loadParts(task, used, merge);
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

  const scene = new Scene();
  const sun = addLights(scene, task);
  scene.updateMatrixWorld();
  // World matrices are written in place, so no frame walks the graph to update them.
  scene.matrixWorldAutoUpdate = false;
  const slot = scene.children.length;
  const shadowBoxes = shadows ? casts.map(({ group }) => boundsFromLight(group, sun)) : [];
  const view = new Float32Array(16);

  function show(index: number, frame: number): PerspectiveCamera {
    const { group, camera, movers } = casts[index];
    for (const { object, elements } of movers) set.pose(object, frame, elements);
    scene.children[slot] = group;
    workload.view(index, frame, view);
    camera.matrixWorld.copy(camera.matrixWorldInverse.fromArray(view)).invert();
    if (shadows) fitShadow(sun, shadowBoxes[index]);
    return camera;
  }
  return { scene, show };
}

/** A camera whose matrices are set from outside. */
export function fixedCamera(projection: ArrayLike<number>): PerspectiveCamera {
  const fieldOfView = (Math.atan(1 / projection[5]) * 360) / Math.PI;
  const [near, far] = [-1, 1].map((end) => projection[14] / (projection[10] + end));
  const camera = new PerspectiveCamera(fieldOfView, projection[5] / projection[0], near, far);
  camera.matrixAutoUpdate = camera.matrixWorldAutoUpdate = false;
  return camera;
}

function addLights(scene: Scene, task: Task): DirectionalLight {
  const { towardsLight, intensity, ambient } = task.set.light;
  // three.js divides by π where manyview does not.
  const sun = new DirectionalLight(0xffffff, intensity * Math.PI);
  sun.position.fromArray(towardsLight);
  sun.castShadow = task.shadows ?? false;
  sun.shadow.mapSize.setScalar(shadowMapSize(task));
  if (task.shading !== 'flat') scene.add(sun);
  if (task.shading === 'lambert') scene.add(new AmbientLight(0xffffff, ambient * Math.PI));
  return sun;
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
  shadow.normalBias = 1.5 * texel;
}
