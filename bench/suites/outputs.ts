import type { Output } from 'manyview';
import { type Manyview, manyview } from '../contenders/manyview.js';
import { looksAlike, reportCosts } from '../node/costs.js';
import { createTask, describeScenes, importBuild } from '../node/tasks.js';

const library = await importBuild();
const task = await createTask('swarm');
const drawing = (...outputs: Output[]): Promise<Manyview> => manyview(library, task, { outputs });

await reportCosts(`${describeScenes('swarm', task)}, with each output read back`, task, [
  { name: 'colour', contender: await drawing('color') },
  {
    name: 'all five outputs',
    contender: await drawing('color', 'depth', 'instanceId', 'semanticId', 'normal'),
    atMost: 2.5,
    isRight: looksAlike,
  },
  { name: 'depth', contender: await drawing('depth') },
]);
