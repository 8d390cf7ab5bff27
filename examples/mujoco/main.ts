// 64 worlds that MuJoCo simulates in WebAssembly. Run it with: npx vite examples/mujoco
import loadMujoco from '@mujoco/mujoco';
import wasmUrl from '@mujoco/mujoco/mujoco.wasm?url';
import { createRenderer, type Output } from 'manyview';
import { loadMujocoModel } from 'manyview/mujoco';
import xml from './mixer.xml?raw';

/** A slow machine drops time beyond this many steps a frame, where catching up would only slow it further. */
const maxSteps = 6;

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const camera = document.querySelector('#camera') as HTMLSelectElement;
const output = document.querySelector('#output') as HTMLSelectElement;
const pause = document.querySelector('#pause') as HTMLInputElement;

const mujoco = await loadMujoco({ locateFile: () => wasmUrl });
const model = mujoco.MjModel.from_xml_string(xml);
const outputs: Output[] = ['color', 'depth', 'semanticId'];
const renderer = await createRenderer({ tileCount: [8, 8], tileSize: [96, 96], outputs, shading: 'lambert' });
const shown = await loadMujocoModel(renderer, model);

const worlds = Array.from({ length: renderer.sceneCount }, (_, scene) => {
  const data = new mujoco.MjData(model);
  data.qvel.set(Array.from({ length: model.nv }, () => 2 * Math.random() - 1));
  data.ctrl[0] = (scene % 2 ? 1 : -1) * (1 + Math.random());
  mujoco.mj_forward(model, data);
  shown.add(scene);
  return data;
});

function draw(): void {
  for (const [scene, data] of worlds.entries()) {
    shown.update(scene, data);
    shown.updateCamera(renderer, scene, data, camera.value);
  }
  renderer.draw();
  renderer.present(canvas, { output: output.value as Output });
}

const stepTime = 1000 * model.opt.timestep;
let simulated = performance.now();
async function frame(now: number): Promise<void> {
  simulated = Math.max(simulated, now - maxSteps * stepTime);
  if (!pause.checked) {
    for (; simulated < now; simulated += stepTime) for (const data of worlds) mujoco.mj_step(model, data);
    draw();
    await renderer.device.queue.onSubmittedWorkDone();
  }
  requestAnimationFrame(frame);
}

camera.append(...shown.cameras.map((name) => new Option(name)));
output.append(...outputs.map((name) => new Option(name)));
camera.onchange = draw;
output.onchange = draw;
await renderer.prepare();
draw();
requestAnimationFrame(frame);

// Lets the browser's console, and tests, reach the simulation.
Object.assign(window, { renderer, mujoco, model, worlds });
