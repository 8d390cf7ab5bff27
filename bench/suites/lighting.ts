import type { Pixels } from 'manyview';
import { manyview } from '../contenders/manyview.js';
import { isRelit, reportCosts } from '../node/costs.js';
import { createTask, describeScenes, importBuild } from '../node/tasks.js';

/** A sky that darkens downwards, with a row of bright lamps, at the usual size of a 1K map. */
function sky(): Pixels {
  const [width, height] = [1024, 512];
  const data = new Float32Array(4 * width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const radiance = y >> 5 === 4 && x % 256 < 32 ? 20 : 0.5 * (1 - y / height);
      data.set([0.8 * radiance, 0.9 * radiance, radiance, 1], 4 * (y * width + x));
    }
  }
  return { width, height, data };
}

const library = await importBuild();
const task = await createTask('swarm', { shading: 'pbr' });

const mapped = await manyview(library, task);
await mapped.renderer.addEnvironmentMap('sky', sky());
for (let scene = 0; scene < mapped.renderer.sceneCount; scene++) {
  mapped.renderer.setEnvironment(scene, { map: 'sky', mapRotation: scene });
}

await reportCosts(`${describeScenes('swarm', task)}, each with its own rotation of the map`, task, [
  { name: 'plain PBR', contender: await manyview(library, task) },
  { name: 'an environment map', contender: mapped, atMost: 1.5, isRight: isRelit },
  {
    name: 'ambient occlusion',
    contender: await manyview(library, task, { ambientOcclusion: { radius: 0.5 } }),
    atMost: 2.5,
    isRight: isRelit,
  },
]);
