import { poseFor, uprightView } from './placement.js';
import { furniture, standInSet, strew } from './stand-in.js';
import type { WorkloadSet } from './types.js';

/** Square rooms about the origin, in metres. */
export const housePlan = { roomsASide: 4, roomSize: 5, height: 2.7 };

const { roomsASide, roomSize } = housePlan;
const strewnWidth = roomsASide * roomSize - 1;
const assets: WorkloadSet['assets'] = {
  ...standInSet.assets,
  shell: { file: 'out/bench/generated/house.stl', scale: 1, color: [0.8, 0.76, 0.68, 1] },
};

function roomCenter(scene: number): number[] {
  const cells = [scene % roomsASide, Math.floor(scene / roomsASide) % roomsASide];
  return cells.map((cell) => (cell + 0.5 - roomsASide / 2) * roomSize);
}

/** Like the standard `house`: walls hide most of the furniture that lies in a camera's frustum. */
export const standInHouseSet: WorkloadSet = {
  ...standInSet,
  assets,
  pose: poseFor(assets),
  workloads: {
    house: {
      tileSize: [128, 128],
      tileCount: [8, 8],
      objects(scene) {
        const [x, z] = roomCenter(scene);
        const strewn = strew(scene, 400, Object.keys(furniture), [strewnWidth, 0, strewnWidth], 10);
        return [
          { asset: 'shell', x: 0, y: 0, z: 0, yaw: 0, moving: false },
          ...strewn.filter((object) => Math.hypot(object.x - x, object.z - z) > 1.2),
        ];
      },
      view(scene, frame, out) {
        const [x, z] = roomCenter(scene);
        uprightView(out, x, 1.5, z, scene + frame / 20);
      },
    },
  },
};
