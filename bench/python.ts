// What the Python client costs: against the same work in Node, and by joint values against matrices.
import { join } from 'node:path';
import { compareResets } from './python/resets.js';
import { compareSteps } from './python/swarm.js';
import { type Comparison, compare, PythonScript } from './python/turns.js';
import { root } from './support/paths.js';
import { quick, report } from './support/report.js';

const sceneCount = quick ? 128 : 1024;

async function compareJoints(): Promise<Comparison> {
  const python = new PythonScript('joints.py');
  await python.ask({ sceneCount, urdf: join(root, 'assets/robots/arm.urdf') });
  const stepBy = (by: string) => (round: number) => python.ask({ by, round });
  const comparison = await compare(stepBy('matrices'), stepBy('joints'), quick ? 3 : 11);
  python.end();
  return comparison;
}

const step = await compareSteps();
// These take milliseconds, and with fewer scenes they would measure only the round trips.
const { setUp, reset } = await compareResets(1024);
const joints = await compareJoints();

const times = ({ reference, contender }: Comparison): number => contender / reference;
const differing = [step, setUp, reset, joints].reduce((sum, { differing }) => sum + differing, 0);
report('python', {
  title: `${sceneCount} scenes from Python and from Node, taking turns; medians`,
  adapter: step.adapter,
  table: {
    columns: ['work', 'Node, ms', 'Python, ms'],
    rows: [
      ['a step of swarm: update, draw and read', step.reference, step.contender],
      ['setting up 10 objects, a light and a camera in 1,024 scenes', setUp.reference, setUp.contender],
      ['resetting tints, poses and light in 1,024 scenes', reset.reference, reset.contender],
      ['a step of an arm at 32x32, by matrices', null, joints.reference],
      ['a step of an arm at 32x32, by joint values', null, joints.contender],
    ],
  },
  figures: [
    { name: "Python's share of Node's step rate", value: 100 / times(step), unit: '%', atLeast: 80 },
    { name: "Python's time to set up scenes, against Node's", value: times(setUp), unit: '×', atMost: 3 },
    { name: "Python's time to reset scenes, against Node's", value: times(reset), unit: '×', atMost: 3 },
    {
      name: "Python's step rate by joint values, against matrices",
      value: 100 / times(joints),
      unit: '%',
      atLeast: 80,
    },
    { name: "Python's frames whose bytes differ from their reference", value: differing, unit: '', atMost: 0 },
  ],
});
