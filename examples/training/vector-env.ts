// A vectorised environment: in each of 256 scenes a camera looks for a duck, turns to it and walks up to it.
// The policy sees nothing but the pictures. Run it with `npx tsx examples/training/vector-env.ts [scenes] [steps]`.
import { fileURLToPath } from 'node:url';
import { mat4 } from 'gl-matrix';
import { createRenderer, type Frame, projectionFromIntrinsics } from 'manyview/node';

const [sceneCount = 256, steps = 60] = process.argv.slice(2).map(Number);
const SIZE = 64;
const DUCK_ID = 1;
const STEP_LIMIT = 40;
const FLOOR_TEXTURES = ['planks', 'checks', 'tiles', 'grass'];
const asset = (path: string): string => fileURLToPath(new URL(`../../assets/${path}`, import.meta.url));

let seed = 1;
function random(low: number, high: number): number {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
  return low + ((high - low) * seed) / 2 ** 32;
}

const renderer = await createRenderer({
  sceneCount,
  tileSize: [SIZE, SIZE],
  outputs: ['color', 'semanticId'],
  shading: 'lambert',
});
for (const name of ['floor', 'duck']) await renderer.addFile(asset(`models/${name}.glb`));
for (const name of FLOOR_TEXTURES) await renderer.addTexture(name, asset(`textures/${name}.png`));
const projection = projectionFromIntrinsics({
  fx: 32,
  fy: 32,
  cx: 31.5,
  cy: 31.5,
  width: SIZE,
  height: SIZE,
  near: 0.02,
  far: 20,
});

const envs = Array.from({ length: sceneCount }, (_, scene) => ({
  scene,
  floor: renderer.addMeshHierarchy(scene, 'floor'),
  duck: renderer.addMeshHierarchy(scene, 'duck', { semanticId: DUCK_ID }),
  sun: renderer.addLight(scene, { type: 'directional', direction: [0, -1, 0] }),
  ...newEpisode(),
}));
type Env = (typeof envs)[number];

function newEpisode(): { x: number; z: number; heading: number; goal: [number, number]; age: number } {
  return { x: random(-1, 1), z: 1.2, heading: random(0, 2 * Math.PI), goal: [random(-1, 1), random(-1, 0)], age: 0 };
}

/** A reset loads nothing: it moves what is there and changes its looks. */
function reset(env: Env): void {
  const { scene, goal } = Object.assign(env, newEpisode());
  renderer.setTransformation(scene, env.duck, mat4.fromTranslation(mat4.create(), [goal[0], 0, goal[1]]));
  renderer.setAppearance(scene, env.floor, { texture: FLOOR_TEXTURES[Math.floor(random(0, 4))] });
  renderer.updateLight(scene, env.sun, { direction: [random(-1, 1), -1, random(-1, 1)] });
  renderer.setEnvironment(scene, { ambient: random(0.2, 0.5), clearColor: [random(0, 1), random(0, 1), 1, 1] });
}

function observe(into?: Frame): Promise<Frame> {
  const view = mat4.create();
  for (const { scene, x, z, heading } of envs) {
    mat4.lookAt(view, [x, 0.25, z], [x - Math.sin(heading), 0.25, z - Math.cos(heading)], [0, 1, 0]);
    renderer.updateCamera(scene, projection, view);
  }
  renderer.draw();
  return renderer.read(into);
}

/** Stands in for a network: heads for the duck's pixels, or turns on the spot while there are none. */
function policy({ semanticId }: Frame, scene: number): { turn: number; forward: number } {
  let count = 0;
  let sum = 0;
  for (let pixel = 0; pixel < SIZE * SIZE; pixel++) {
    if (semanticId?.[scene * SIZE * SIZE + pixel] !== DUCK_ID) continue;
    count++;
    sum += pixel % SIZE;
  }
  return count > 0 ? { turn: Math.atan((31.5 - sum / count) / 32), forward: 0.2 } : { turn: 0.8, forward: 0 };
}

envs.forEach(reset);
await renderer.prepare();
let frame = await observe();
let [found, episodes] = [0, 0];
for (let step = 0; step < steps; step++) {
  for (const env of envs) {
    const { turn, forward } = policy(frame, env.scene);
    env.heading += turn;
    env.x -= forward * Math.sin(env.heading);
    env.z -= forward * Math.cos(env.heading);
    const arrived = Math.hypot(env.x - env.goal[0], env.z - env.goal[1]) < 0.4;
    if (!arrived && ++env.age < STEP_LIMIT) continue;
    found += Number(arrived);
    episodes++;
    reset(env);
  }
  frame = await observe(frame);
}
renderer.destroy();
console.log(`Found the duck in ${found} of ${episodes} episodes.`);
