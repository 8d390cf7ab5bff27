import { BoxGeometry, type BufferGeometry, CapsuleGeometry } from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { scanBuilding } from './building-mesh.js';
import { writeGlb } from './glb.js';
import type { WorkloadName } from './resolve.js';
import { housePlan } from './stand-in-house.js';
import { limbs } from './stand-in-robot.js';
import { writeStl } from './stl.js';
import type { Workload } from './types.js';

const cornersOf = (geometry: BufferGeometry): ArrayLike<number> => geometry.toNonIndexed().attributes.position.array;

/** A floor, a ceiling and walls. Each inner wall has a gap in the middle of each room. */
function houseShell(): BufferGeometry {
  const { roomsASide, roomSize, height } = housePlan;
  const side = roomsASide * roomSize;
  const boxes: BufferGeometry[] = [-0.05, height + 0.05].map((y) =>
    new BoxGeometry(side, 0.1, side).translate(0, y, 0),
  );
  for (let across = 0; across <= roomsASide; across++) {
    const length = across % roomsASide === 0 ? roomSize : roomSize - 1;
    for (let along = 0; along <= roomsASide; along++) {
      const [x, z] = [along, across].map((cell) => cell * roomSize - side / 2);
      const wall = new BoxGeometry(length, height, 0.12).translate(x, height / 2, z);
      boxes.push(wall, wall.clone().rotateY(Math.PI / 2));
    }
  }
  return mergeGeometries(boxes);
}

/** Writes the files that one of our own workloads names and that the checkout does not hold. */
export async function generateAssets(name: WorkloadName, { assets }: Workload, coarse: boolean): Promise<void> {
  if (name === 'building') await writeGlb(assets.building.file, scanBuilding(coarse ? 0.15 : 0.07));
  if (name === 'house') writeStl(assets.shell.file, cornersOf(houseShell()));
  if (name !== 'humanoids') return;
  // About 390,000 triangles in all, as the G1 has.
  const [rings, segments] = coarse ? [12, 32] : [54, 128];
  for (const { name, radius, length } of limbs) {
    const capsule = new CapsuleGeometry(radius, length, rings, segments).translate(0, -length / 2, 0);
    writeStl(assets[name].file, cornersOf(capsule));
  }
}
