import { hash, light, poseFor, projection, uprightView } from './placement.js';
import type { WorkloadSet } from './types.js';

/** One storey of square rooms, in metres. */
export const plan = { roomsASide: 6, roomSize: 4, height: 2.8 };

const assets = { building: { file: 'out/bench/generated/building.glb', scale: 1 } };

/** One huge mesh, with each scene's camera turning in a room picked at random. */
export const buildingSet: WorkloadSet = {
  assets,
  light,
  projection,
  pose: poseFor(assets),
  workloads: {
    building: {
      tileSize: [128, 128],
      tileCount: [4, 2],
      objects: () => [{ asset: 'building', x: 0, y: 0, z: 0, yaw: 0, moving: false }],
      view(scene, frame, out) {
        const [x, z] = [0, 1].map((axis) => (Math.floor(hash(scene, axis, 0) * plan.roomsASide) + 0.5) * plan.roomSize);
        uprightView(out, x, 1.5, z, scene * 2.4 + frame / 20);
      },
    },
  },
};
