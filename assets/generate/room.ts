import { type BufferGeometry, IcosahedronGeometry, PlaneGeometry } from 'three';
import { finishes } from './finishes.js';
import { around, ball, box, cylinder, lathe, type Part, pair, part } from './shapes.js';

const { boards, canvas, clay, floorboards, leaf, oak, plaster, sky, walnut, weave, white, youngLeaf } = finishes;

/** 3 m square, with its top at y = 0. */
export function floor(): Part[] {
  return [part(box(3, 0.16, 3, 0.02), floorboards, [0, -0.08, 0])];
}

/** A wall as long as the floor, with its face at z = 0. */
export function wall(): Part[] {
  return [part(box(3, 1.9, 0.1), plaster, [0, 0.95, -0.05]), part(box(3, 0.1, 0.03), white, [0, 0.05, 0.01])];
}

/** A window that hangs on a wall like a painting. */
export function window(): Part[] {
  return [
    part(new PlaneGeometry(0.9, 0.8), sky, [0, 0.44, 0.01]),
    ...[-0.45, 0, 0.45].map((x) => part(box(0.05, 0.8, 0.05), white, [x, 0.44, 0.025])),
    ...[0.5, 0.84].map((y) => part(box(0.95, 0.05, 0.046), white, [0, y, 0.023])),
    part(box(1.06, 0.05, 0.12), white, [0, 0.025, 0.06]),
  ];
}

export function painting(): Part[] {
  return [
    part(box(0.8, 0.6, 0.04), walnut, [0, 0.3, 0.02]),
    part(new PlaneGeometry(0.72, 0.52), canvas, [0, 0.3, 0.043]),
  ];
}

export function rug(): Part[] {
  return [part(cylinder(0.89, 0.9, 0.02), weave, [0, 0.01, 0])];
}

export function crate(): Part[] {
  return [
    part(box(0.47, 0.47, 0.47), boards, [0, 0.25, 0]),
    ...pair((a) =>
      pair((b) => [
        part(box(0.06, 0.5, 0.06), oak, [0.22 * a, 0.25, 0.22 * b]),
        part(box(0.39, 0.06, 0.06), oak, [0, 0.25 + 0.22 * a, 0.22 * b]),
        part(box(0.06, 0.06, 0.39), oak, [0.22 * b, 0.25 + 0.22 * a, 0]),
      ]),
    ),
  ];
}

export function plant(): Part[] {
  const blade = (length: number): BufferGeometry => ball(0.1, [0.85, length / 0.2, 0.16]).translate(0, length / 2, 0);
  return [
    part(lathe(0, 0, 0.12, 0, 0.13, 0.01, 0.17, 0.26, 0.185, 0.265, 0.185, 0.31, 0.16, 0.31, 0.155, 0.27), clay),
    part(cylinder(0.158, 0.15, 0.02), walnut, [0, 0.27, 0]),
    ...around(5, (angle) => part(blade(0.55), leaf, [0, 0.25, 0], [42, angle, 0])),
    ...around(3, (angle) => part(blade(0.75), youngLeaf, [0, 0.25, 0], [15, angle + 25, 0])),
  ];
}

export function tree(): Part[] {
  return [
    part(cylinder(0.06, 0.1, 0.9), walnut, [0, 0.45, 0]),
    part(new IcosahedronGeometry(0.48, 0), youngLeaf, [0, 1.4, 0], [10, 20, 0]),
    ...around(3, (angle) =>
      part(new IcosahedronGeometry(0.38, 0).translate(0.27, 0, 0), leaf, [0, 1, 0], [20, angle, 0]),
    ),
  ];
}
