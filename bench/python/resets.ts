// Setting up and resetting environments from Python against the same calls in Node. No drawing is timed.
import { mat4 } from 'gl-matrix';
import { createRenderer } from 'manyview/node';
import { box, cone, sphere } from 'manyview/shapes';
import { timed } from '../support/measure.js';
import { type Comparison, compare, digestOf, PythonScript, type Sample } from './turns.js';

const OBJECTS = 10;
const SHAPES = { box: box(), sphere: sphere({ segments: 8, rings: 4 }), cone: cone({ segments: 8 }) };
const ROUNDS = 41;

export async function compareResets(sceneCount: number): Promise<{ setUp: Comparison; reset: Comparison }> {
  const each = <Value>(count: number, make: () => Value): Value[] => Array.from({ length: count }, make);
  const eachObject = <Value>(make: () => Value): Value[][] => each(sceneCount, () => each(OBJECTS, make));
  const spread = (): number => 4 * Math.random() - 2;
  const names = eachObject(() => Object.keys(SHAPES)[Math.floor(3 * Math.random())]);
  const tints = eachObject(() => [...each(3, Math.random), 1]);
  const poses = eachObject(() => mat4.fromTranslation(mat4.create(), each(3, spread)) as Float32Array);
  const directions = each(sceneCount, () => [spread(), -2, spread()]);
  const colors = each(sceneCount, () => each(3, Math.random));
  const ambients = each(sceneCount, Math.random);
  const projection = mat4.perspective(mat4.create(), 1, 1, 0.1, 20);
  const view = mat4.fromTranslation(mat4.create(), [0, 0, -6]);

  const renderer = await createRenderer({ sceneCount, tileSize: [16, 16], shading: 'lambert' });
  for (const [name, mesh] of Object.entries(SHAPES)) await renderer.addMesh(name, mesh);
  const python = new PythonScript('resets.py');
  await python.ask({ names, tints, poses, directions, colors, ambients, projection, view });

  const tasks = {
    setUp(scene: number): void {
      renderer.clear(scene);
      for (let node = 0; node < OBJECTS; node++) {
        renderer.addMeshHierarchy(scene, names[scene][node], { semanticId: node + 1 });
      }
      renderer.addLight(scene, { type: 'directional', direction: [0, -1, 0] });
      renderer.updateCamera(scene, projection, view);
    },
    reset(scene: number): void {
      for (let node = 0; node < OBJECTS; node++) {
        renderer.setAppearance(scene, node, { tint: tints[scene][node] });
        renderer.setTransformation(scene, node, poses[scene][node]);
      }
      renderer.updateLight(scene, 0, { direction: directions[scene], color: colors[scene] });
      renderer.setEnvironment(scene, { ambient: ambients[scene] });
    },
  };

  // The first round also draws, to show that both made the same scenes.
  async function inNode(task: keyof typeof tasks, round: number): Promise<Sample> {
    const milliseconds = await timed(() => {
      for (let scene = 0; scene < sceneCount; scene++) tasks[task](scene);
    });
    if (round > 0) return { milliseconds };
    renderer.draw();
    return { milliseconds, digest: digestOf(await renderer.read()) };
  }
  const race = (task: keyof typeof tasks): Promise<Comparison> =>
    compare(
      (round) => inNode(task, round),
      (round) => python.ask({ task, draw: round === 0 }),
      ROUNDS,
    );

  const result = { setUp: await race('setUp'), reset: await race('reset') };
  python.end();
  renderer.destroy();
  return result;
}
