import { finishes } from './finishes.js';
import { around, ball, box, corners, cylinder, lathe, type Part, pair, part, pipe, ring } from './shapes.js';

const { blue, brass, copper, fabric, lampshade, oak, red, rubber, steel, teal, walnut, white, yellow } = finishes;

/** A table whose top is at y = 0.75. */
export function table(): Part[] {
  return [
    part(box(1.3, 0.05, 0.8, 0.02), walnut, [0, 0.725, 0]),
    part(box(1.08, 0.07, 0.58), walnut, [0, 0.67, 0]),
    ...corners((x, z) => part(cylinder(0.035, 0.022, 0.7), walnut, [0.54 * x, 0.352, 0.29 * z], [-4 * z, 0, 4 * x])),
  ];
}

export function chair(): Part[] {
  return [
    part(box(0.44, 0.07, 0.44, 0.03), fabric, [0, 0.45, 0]),
    part(box(0.44, 0.24, 0.05, 0.024), fabric, [0, 0.76, -0.21], [-8, 0, 0]),
    ...corners((x, z) => part(cylinder(0.022, 0.015, 0.43), oak, [0.18 * x, 0.216, 0.18 * z], [-5 * z, 0, 5 * x])),
    ...pair((x) => part(cylinder(0.015, 0.019, 0.38), oak, [0.15 * x, 0.62, -0.22], [-8, 0, 0])),
  ];
}

export function stool(): Part[] {
  return [
    part(lathe(0, 0.44, 0.17, 0.44, 0.19, 0.46, 0.19, 0.485, 0.165, 0.51, 0, 0.52), red),
    part(ring(0.145, 0.01), steel, [0, 0.16, 0], [90, 0, 0]),
    ...around(3, (angle) =>
      part(cylinder(0.015, 0.015, 0.46).translate(0, -0.02, 0.135), steel, [0, 0.222, 0], [-10, angle, 0]),
    ),
  ];
}

export function sofa(): Part[] {
  return [
    part(box(1.6, 0.18, 0.76, 0.03), fabric, [0, 0.22, 0]),
    part(box(1.6, 0.56, 0.16, 0.06), fabric, [0, 0.5, -0.32]),
    ...pair((x) => [
      part(box(0.18, 0.46, 0.8, 0.07), fabric, [0.8 * x, 0.36, 0]),
      part(box(0.7, 0.16, 0.64, 0.06), fabric, [0.355 * x, 0.38, 0.08]),
      part(box(0.68, 0.42, 0.16, 0.07), fabric, [0.35 * x, 0.64, -0.19], [-12, 0, 0]),
    ]),
    part(box(0.32, 0.32, 0.11, 0.05), yellow, [-0.52, 0.6, 0], [-24, 22, 0]),
    ...corners((x, z) => part(cylinder(0.035, 0.022, 0.14), walnut, [0.76 * x, 0.07, 0.3 * z])),
  ];
}

export function shelf(): Part[] {
  const covers = [red, white, teal, yellow, blue];
  const books = (count: number, left: number, base: number): Part[] =>
    Array.from({ length: count }, (_, index) => {
      const height = 0.24 + 0.03 * ((index * 7 + count) % 4);
      const cover = covers[(index * 2 + count) % covers.length];
      return part(box(0.065, height, 0.2, 0.004), cover, [left + 0.07 * index, base + height / 2, 0.02]);
    });
  return [
    ...pair((x) => part(box(0.04, 1.44, 0.32), oak, [0.44 * x, 0.72, 0])),
    ...[0.1, 0.53, 0.96, 1.4].map((y) => part(box(0.85, 0.04, 0.31), oak, [0, y, 0])),
    ...books(8, -0.37, 0.12),
    ...books(6, 0.02, 0.55),
    ...books(4, -0.37, 0.98),
    part(ball(0.1), brass, [0.2, 1.08, 0.02]),
  ];
}

/** A lamp whose bulb is at y = 1.35. */
export function lamp(): Part[] {
  return [
    part(cylinder(0.14, 0.16, 0.03), brass, [0, 0.015, 0]),
    part(cylinder(0.014, 0.014, 1.2), brass, [0, 0.62, 0]),
    part(cylinder(0.15, 0.25, 0.32), lampshade, [0, 1.36, 0]),
  ];
}

export function teapot(): Part[] {
  return [
    part(lathe(0, 0, 0.08, 0, 0.115, 0.025, 0.13, 0.07, 0.122, 0.115, 0.095, 0.152, 0.06, 0.172, 0, 0.182), copper),
    part(pipe(0.017, [0.1, 0.06, 0], [0.155, 0.085, 0], [0.175, 0.135, 0], [0.205, 0.165, 0]), copper),
    part(ring(0.095, 0.009, 180), rubber, [0, 0.15, 0]),
    part(ball(0.017), rubber, [0, 0.193, 0]),
  ];
}
