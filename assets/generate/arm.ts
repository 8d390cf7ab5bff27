import { CylinderGeometry } from 'three';
import { finishes } from './finishes.js';
import { box, capsule, cylinder, type Part, pair, part } from './shapes.js';

const { orange, rubber, steel, white } = finishes;

/** A chain of joints, each the child of the one before. The mesh is modelled standing straight up along them. */
export interface Joint {
  name: string;
  height: number;
  /** About X, in degrees, in the rest pose. */
  bend: number;
}

export const armJoints: Joint[] = [
  { name: 'base', height: 0, bend: 0 },
  { name: 'shoulder', height: 0.28, bend: -15 },
  { name: 'elbow', height: 0.88, bend: 85 },
  { name: 'wrist', height: 1.38, bend: 60 },
];

export function arm(): Part[] {
  const [, shoulder, elbow, wrist] = armJoints.map((joint) => joint.height);
  // Hoses cover the joints. They have rings enough to bend smoothly.
  const hose = (radius: number, y: number): Part =>
    part(new CylinderGeometry(radius, radius, 0.26, 16, 10, true), rubber, [0, y, 0]);
  return [
    part(cylinder(0.22, 0.25, 0.05), steel, [0, 0.025, 0]),
    part(cylinder(0.12, 0.17, 0.13), orange, [0, 0.115, 0]),
    hose(0.075, shoulder),
    part(capsule(0.095, 0.24), orange, [0, (shoulder + elbow) / 2, 0]),
    hose(0.062, elbow),
    part(capsule(0.078, 0.18), orange, [0, (elbow + wrist) / 2, 0]),
    hose(0.048, wrist),
    part(box(0.22, 0.08, 0.11, 0.025), white, [0, wrist + 0.14, 0]),
    ...pair((x) => part(box(0.03, 0.16, 0.07), steel, [0.075 * x, wrist + 0.25, 0])),
  ];
}
