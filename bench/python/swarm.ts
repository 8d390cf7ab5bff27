// A step from Python against one in Node, on `swarm`. Both replay the same matrices, worked out beforehand.
import { createRenderer, type Frame } from 'manyview/node';
import { timed } from '../support/measure.js';
import { quick } from '../support/report.js';
import { loadWorkloads } from '../support/workloads.js';
import { type Comparison, compare, digestOf, PythonScript, type Sample } from './turns.js';

const FRAMES = 4;

export async function compareSteps(): Promise<Comparison & { adapter: string }> {
  const { assets, workloads, pose, projection, light } = await loadWorkloads();
  const { swarm } = workloads;
  const sceneCount = quick ? 128 : swarm.tileCount[0] * swarm.tileCount[1];
  const scenes = Array.from({ length: sceneCount }, (_, scene) => swarm.objects(scene));
  const templates = scenes.map((objects) => objects.map(({ asset }) => asset));
  const files = Object.fromEntries(templates.flat().map((name) => [name, assets[name].file]));
  const sun = { direction: light.towardsLight.map((value) => -value), color: Array(3).fill(light.intensity) };
  const steps = Array.from({ length: FRAMES }, (_, frame) =>
    scenes.map((objects, scene) => {
      const step = { transformations: new Float32Array(16 * objects.length), view: new Float32Array(16) };
      for (const [node, object] of objects.entries()) pose(object, frame, step.transformations, 16 * node);
      swarm.view(scene, frame, step.view);
      return step;
    }),
  );

  const renderer = await createRenderer({
    sceneCount,
    tileSize: swarm.tileSize,
    shading: 'lambert',
    ambient: light.ambient,
  });
  for (const [name, file] of Object.entries(files)) await renderer.addFile(file, { whole: true, name });
  for (const [scene, names] of templates.entries()) {
    for (const name of names) renderer.addMeshHierarchy(scene, name);
    renderer.addLight(scene, { type: 'directional', ...sun });
  }

  let pictures: Frame | undefined;
  async function inNode(round: number): Promise<Sample> {
    const milliseconds = await timed(async () => {
      steps[round % FRAMES].forEach(({ transformations, view }, scene) => {
        renderer.transformations(scene).set(transformations);
        renderer.updateCamera(scene, projection, view);
      });
      renderer.draw();
      pictures = await renderer.read(pictures);
    });
    return { milliseconds, digest: digestOf(pictures) };
  }

  const python = new PythonScript('swarm.py');
  await python.ask({ tileSize: swarm.tileSize, ambient: light.ambient, files, templates, sun, projection, steps });
  const comparison = await compare(inNode, (round) => python.ask(round % FRAMES), quick ? 3 : 21);
  const { description, device } = renderer.device.adapterInfo;
  python.end();
  renderer.destroy();
  return { ...comparison, adapter: description || device };
}
