// Python's frame rate against Node's on `swarm`. Both replay the same matrices, worked out beforehand.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { createRenderer, type Frame } from 'manyview/node';
import { median, takeTurns, timed } from './support/measure.js';
import { root } from './support/paths.js';
import { quick, report } from './support/report.js';
import { loadWorkloads } from './support/workloads.js';

/** A frame's time, and a digest of its picture. */
type Sample = { milliseconds: number; digest: string };

const FRAMES = 4;
const WARM_UP_ROUNDS = 2;
const ROUNDS = quick ? 5 : 31;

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
async function inNode(frame: number): Promise<Sample> {
  const milliseconds = await timed(async () => {
    steps[frame].forEach(({ transformations, view }, scene) => {
      renderer.transformations(scene).set(transformations);
      renderer.updateCamera(scene, projection, view);
    });
    renderer.draw();
    pictures = await renderer.read(pictures);
  });
  return {
    milliseconds,
    digest: createHash('sha1')
      .update(pictures?.color ?? '')
      .digest('hex'),
  };
}

const python = spawn(process.env.PYTHON ?? 'python3', [join(root, 'bench/python/swarm.py')], {
  stdio: ['pipe', 'pipe', 'inherit'],
});
await once(python, 'spawn');
const answers = createInterface(python.stdout)[Symbol.asyncIterator]();
async function askPython(question: unknown): Promise<Sample> {
  const plain = (_: string, value: unknown): unknown => (value instanceof Float32Array ? [...value] : value);
  python.stdin.write(`${JSON.stringify(question, plain)}\n`);
  const { done, value } = await answers.next();
  if (done) throw new Error('Python ended early. It needs NumPy; PYTHON chooses the interpreter.');
  return JSON.parse(value);
}
await askPython({ tileSize: swarm.tileSize, ambient: light.ambient, files, templates, sun, projection, steps });

const turns = await takeTurns([inNode, askPython], WARM_UP_ROUNDS + ROUNDS, (turn, round) => turn(round % FRAMES));
const { description, device } = renderer.device.adapterInfo;
python.stdin.end();
renderer.destroy();

const [nodeTime, pythonTime] = turns.map((samples) =>
  median(samples.slice(WARM_UP_ROUNDS).map(({ milliseconds }) => milliseconds)),
);
const differing = turns[0].filter(({ digest }, round) => digest !== turns[1][round].digest).length;
report('python', {
  title: `swarm, ${sceneCount} scenes of ${swarm.tileSize.join('x')}: update, draw and read colour; medians of ${ROUNDS} frames`,
  adapter: description || device,
  table: {
    columns: ['caller', 'frame, ms', 'scenes/s'],
    rows: [
      ['Node', nodeTime, (1000 * sceneCount) / nodeTime],
      ['Python', pythonTime, (1000 * sceneCount) / pythonTime],
    ],
  },
  figures: [
    { name: "Python's share of Node's rate", value: (100 * nodeTime) / pythonTime, unit: '%', atLeast: 80 },
    { name: 'frames whose bytes differ', value: differing, unit: '', atMost: 0 },
  ],
});
