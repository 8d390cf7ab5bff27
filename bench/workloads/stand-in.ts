import { hash, light, poseFor, projection, uprightView } from './placement.js';
import type { UprightObject, WorkloadSet } from './types.js';

// The models with the fewest triangles, since swarm is about the cost of a draw.
const small = { tree: 0.3, rug: 0.3, painting: 0.6 };
export const furniture = { chair: 1, table: 1, sofa: 0.7, shelf: 1, lamp: 1, plant: 1, teapot: 2 };
const assets = Object.fromEntries(
  Object.entries({ ...small, ...furniture, floor: 7 }).map(([name, scale]) => [
    name,
    { file: `assets/models/${name}.glb`, scale },
  ]),
);

/** Strews objects evenly through a box about the origin. */
export function strew(
  scene: number,
  count: number,
  names: string[],
  size: number[],
  movingEvery: number,
): UprightObject[] {
  return Array.from({ length: count }, (_, index) => {
    const [x, y, z] = size.map((length, axis) => (hash(scene, index, axis) - 0.5) * length);
    const yaw = hash(scene, index, 3) * 2 * Math.PI;
    return { asset: names[index % names.length], x, y, z, yaw, moving: index % movingEvery === 0 };
  });
}

/** Scenes like the standard `swarm` and `rooms`, made from the models in `assets/`. */
export const standInSet: WorkloadSet = {
  assets,
  light,
  projection,
  pose: poseFor(assets),
  workloads: {
    swarm: {
      tileSize: [64, 64],
      tileCount: [32, 32],
      objects: (scene) => strew(scene, 8, Object.keys(small), [3, 3, 1], 1),
      view: (scene, frame, out) => uprightView(out, 0, 0.2, 2.2, Math.sin(scene + frame / 10) / 20),
    },
    rooms: {
      tileSize: [128, 128],
      tileCount: [8, 8],
      objects: (scene) => [
        { asset: 'floor', x: 0, y: 0, z: 0, yaw: 0, moving: false },
        ...strew(scene, 100, Object.keys(furniture), [18, 0, 18], 10),
      ],
      view: (scene, frame, out) => uprightView(out, 0, 1.5, 0, scene + frame / 20),
    },
  },
};
