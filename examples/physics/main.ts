// 64 Rapier worlds of tumbling toys, with picking by instance id. Run it with: npx vite examples/physics
import RAPIER from '@dimforge/rapier3d-compat';
import { mat4 } from 'gl-matrix';
import { type Appearance, createRenderer } from 'manyview';
import { toss, toys, World } from './world.js';

const columns = 8;
const tileSide = 96;
/** Rapier's step, in milliseconds. */
const stepTime = 1000 / 60;
const highlighted: Appearance = { color: [1, 0, 1, 1], unlit: true };
const plain: Appearance = { color: null, unlit: false };

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const status = document.querySelector('output') as HTMLOutputElement;
const pause = document.querySelector('input') as HTMLInputElement;

await RAPIER.init();
const renderer = await createRenderer({
  tileCount: [columns, columns],
  tileSize: [tileSide, tileSide],
  outputs: ['color', 'instanceId'],
  shading: 'lambert',
  ambient: 0.35,
  clearColor: [0.125, 0.14, 0.18, 1],
  lodError: 0.5,
});
for (const name of ['floor', ...toys]) {
  await renderer.addFile(new URL(`../../assets/models/${name}.glb`, import.meta.url), { whole: true, name });
}

const projection = mat4.perspective(mat4.create(), Math.PI / 5, 1, 0.1, 50);
const view = mat4.lookAt(mat4.create(), [2.4, 4.2, 4.6], [0, 0.4, 0], [0, 1, 0]);
const worlds = Array.from({ length: renderer.sceneCount }, (_, scene) => {
  renderer.updateCamera(scene, projection, view);
  renderer.addLight(scene, { type: 'directional', direction: [1, -3, -1], color: [0.8, 0.8, 0.8], shadow: true });
  return new World(renderer, scene);
});

// A highlighted toy may need shaders of its own. Compile those now too, so that the first click drops no frame.
for (const node of worlds[0].bodies.keys()) renderer.setAppearance(0, node, highlighted);
await renderer.prepare();
for (const node of worlds[0].bodies.keys()) renderer.setAppearance(0, node, plain);
await renderer.prepare();

let picked: { scene: number; node: number } | undefined;
canvas.onclick = async ({ offsetX, offsetY }) => {
  // The grid fills the canvas, which CSS may have scaled.
  const x = Math.min(Math.floor((offsetX * canvas.width) / canvas.clientWidth), canvas.width - 1);
  const y = Math.min(Math.floor((offsetY * canvas.height) / canvas.clientHeight), canvas.height - 1);
  const scene = Math.floor(y / tileSide) * columns + Math.floor(x / tileSide);
  const { instanceId } = await renderer.read();
  const node = (instanceId as Uint32Array)[(scene * tileSide + (y % tileSide)) * tileSide + (x % tileSide)] - 1;
  const toy = worlds[scene].bodies.get(node);

  if (picked) renderer.setAppearance(picked.scene, picked.node, plain);
  picked = toy && { scene, node };
  if (toy) {
    renderer.setAppearance(scene, node, highlighted);
    toss(toy.body);
  }
  status.value = `World ${scene}: ${toy ? `${toy.name}, node ${node}` : 'no toy there'}`;
  draw();
};

function draw(): void {
  for (const world of worlds) world.show();
  renderer.draw();
  renderer.present(canvas);
}

let simulated = performance.now();
async function frame(now: number): Promise<void> {
  // A slow machine drops time, where catching up would only slow it further.
  simulated = Math.max(simulated, now - 6 * stepTime);
  if (!pause.checked) {
    for (; simulated < now; simulated += stepTime) for (const world of worlds) world.step();
    draw();
    await renderer.device.queue.onSubmittedWorkDone();
  }
  requestAnimationFrame(frame);
}
draw();
requestAnimationFrame(frame);

// Lets the browser's console, and tests, reach the simulation.
Object.assign(window, { renderer, worlds, projection, view });
