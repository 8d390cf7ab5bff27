import { plan } from './building.js';
import type { MeshData } from './glb.js';
import { hash } from './placement.js';
import { surfaceNets } from './surface-nets.js';

const { roomsASide, roomSize, height } = plan;
const side = roomsASide * roomSize;
const halfWall = 0.1;

function box(x: number, y: number, z: number, halfWidth: number, top: number, halfDepth: number): number {
  return Math.max(Math.abs(x) - halfWidth, y - top, Math.abs(z) - halfDepth);
}

/** About the distance to the nearest piece of furniture. The middle of each room is left free for a camera. */
function toFurniture(x: number, y: number, z: number): number {
  const [column, row] = [Math.floor(x / roomSize), Math.floor(z / roomSize)];
  const u = x - (column + 0.5) * roomSize;
  const v = z - (row + 0.5) * roomSize;
  const size = hash(column, row, 1);
  const cupboard = box(u - 1.25, y, v + 1.5, 0.45, 1.2 + size, 0.3);
  const table = box(u + 1.2, y, v - 1.1, 0.5, 0.75, 0.3 + size * 0.3);
  const beanbag = Math.sqrt((u - 1.2) ** 2 + (y - 0.25) ** 2 + (v - 1.2) ** 2) - 0.35 - size * 0.2;
  return Math.min(cupboard, table, beanbag);
}

/** Positive in the air: rooms, with a doorway in the middle of each inner wall. */
function toSolid(x: number, y: number, z: number): number {
  const u = Math.abs((x % roomSize) - roomSize / 2);
  const v = Math.abs((z % roomSize) - roomSize / 2);
  const room = roomSize / 2 - halfWall - Math.max(u, v);
  const doorway = Math.min(0.5 - Math.min(u, v), 2.1 - y);
  const outerWalls = Math.min(x, z, side - x, side - z) - halfWall;
  const ripple = 0.004 * Math.sin(x * 9 + y * 5) * Math.sin(z * 7 - y * 4 + x);
  return Math.min(Math.max(room, doorway), outerWalls, y, height - y, toFurniture(x, y, z)) + ripple;
}

/** Linear RGB. */
function paint(x: number, y: number, z: number): number[] {
  const [column, row] = [Math.floor(x / roomSize), Math.floor(z / roomSize)];
  if (toFurniture(x, y, z) < 0.03) return [2, 3, 4].map((channel) => 0.05 + 0.5 * hash(column, row, channel));
  if (y < 0.04) return [0.45, 0.25, 0.12].map((value) => value * (0.7 + 0.5 * hash(Math.floor(x * 4), row, 5)));
  if (y > height - 0.04) return [0.9, 0.9, 0.88];
  return [6, 7, 8].map((channel) => 0.5 + 0.35 * hash(column, row, channel));
}

/** A storey as a scanner gives it: one primitive of even triangles, rounded at the edges, coloured by vertex. */
export function scanBuilding(step: number): MeshData {
  const { positions, indices } = surfaceNets(toSolid, [0, -0.1, 0], [side, height + 0.1, side], step);
  const normals = new Float32Array(positions.length);
  const colors = new Uint8Array((positions.length / 3) * 4).fill(255);
  const reach = step / 2;
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const [x, y, z] = positions.subarray(vertex * 3, vertex * 3 + 3);
    const slope = [
      toSolid(x + reach, y, z) - toSolid(x - reach, y, z),
      toSolid(x, y + reach, z) - toSolid(x, y - reach, z),
      toSolid(x, y, z + reach) - toSolid(x, y, z - reach),
    ];
    const length = Math.hypot(...slope);
    normals.set(length > 0 ? slope.map((value) => value / length) : [0, 1, 0], vertex * 3);
    const grain = 235 + 20 * hash(vertex, 0, 9);
    colors.set(
      paint(x, y, z).map((value) => value * grain),
      vertex * 4,
    );
  }
  return { positions, normals, colors, indices };
}
