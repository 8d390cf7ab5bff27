import { loadRobot } from '../../robots/index.js';
import { restPose } from '../studio/upright.js';
import { type Content, counted, type LoadJob } from './content.js';

export async function loadUrdf({ renderer, item, snapshot, onProgress }: LoadJob): Promise<Content> {
  const robot = await loadRobot(renderer, await snapshot.read({}, onProgress), {
    missingImages: 'warn',
    resolve: (side) => snapshot.read({ side }, onProgress),
  });
  return {
    summary: `${counted(robot.links.length, 'link')} · ${counted(robot.joints.length, 'joint')}`,
    bounds: robot.bounds(restPose(robot.joints)),
    up: 'z',
    joints: robot.joints,
    place(scene) {
      const placed = robot.add(scene, { semanticId: item.serial });
      return { root: placed.root, setJoints: (values) => placed.setJoints(values), close: () => placed.remove() };
    },
    unload: () => robot.unload(),
  };
}
