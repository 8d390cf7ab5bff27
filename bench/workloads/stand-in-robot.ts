import { mat4 } from 'gl-matrix';
import { hash, light, projection, uprightView } from './placement.js';
import { standInSet } from './stand-in.js';
import type { Asset, Workload } from './types.js';

/** A capsule that hangs from its joint, in metres. A parent comes before its children. */
export interface Limb {
  name: string;
  parent?: string;
  joint: [x: number, y: number, z: number];
  radius: number;
  length: number;
}

export const limbs: Limb[] = [
  { name: 'torso', joint: [0, 1.1, 0], radius: 0.11, length: 0.26 },
  { name: 'head', parent: 'torso', joint: [0, 0.22, 0], radius: 0.08, length: 0.04 },
  ...Object.entries({ left: 1, right: -1 }).flatMap(([side, x]): Limb[] => [
    { name: `${side}-arm`, parent: 'torso', joint: [0.16 * x, 0, 0], radius: 0.04, length: 0.18 },
    { name: `${side}-forearm`, parent: `${side}-arm`, joint: [0, -0.21, 0], radius: 0.033, length: 0.16 },
    { name: `${side}-hand`, parent: `${side}-forearm`, joint: [0, -0.2, 0], radius: 0.04, length: 0.04 },
    { name: `${side}-thigh`, parent: 'torso', joint: [0.07 * x, -0.36, 0], radius: 0.055, length: 0.26 },
    { name: `${side}-shin`, parent: `${side}-thigh`, joint: [0, -0.3, 0], radius: 0.043, length: 0.26 },
    { name: `${side}-foot`, parent: `${side}-shin`, joint: [0, -0.32, 0], radius: 0.05, length: 0.04 },
  ]),
];

function limbAsset({ name }: Limb, index: number): [string, Asset] {
  const grey = index % 3 === 1 ? 0.2 : 0.7;
  return [name, { file: `out/bench/generated/${name}.stl`, color: [grey, grey, grey, 1] }];
}

/** Like the standard `humanoids`: a figure of dense STL meshes on a floor, with every joint moving. */
export const standInHumanoids: Workload = {
  tileSize: [64, 64],
  tileCount: [8, 8],
  assets: { floor: standInSet.assets.floor, ...Object.fromEntries(limbs.map(limbAsset)) },
  projection,
  light,
  objects: () => [{ asset: 'floor', moving: false }, ...limbs.map(({ name }) => ({ asset: name, moving: true }))],
  place(scene, frame, out) {
    standInSet.pose({ asset: 'floor', x: 0, y: 0, z: 0, yaw: 0, moving: false }, frame, out);
    const worlds: Record<string, mat4> = {};
    for (const [index, { name, parent, joint }] of limbs.entries()) {
      const world = parent ? mat4.clone(worlds[parent]) : mat4.fromYRotation(mat4.create(), scene + frame / 50);
      const swing = (parent ? 0.6 : 0.1) * Math.sin(2 * Math.PI * hash(scene, index, 0) + frame / 10);
      worlds[name] = mat4.rotateX(world, mat4.translate(world, world, joint), swing);
      out.set(world, 16 * (index + 1));
    }
  },
  view: (_scene, _frame, out) => uprightView(out, 0, 0.7, 0.95, 0),
};
