import { SphereGeometry } from 'three';
import { finishes } from './finishes.js';
import { around, ball, box, capsule, corners, cylinder, lathe, type Part, pair, part, ring } from './shapes.js';

const { blue, brass, glass, lampshade, led, orange, red, rubber, steel, teal, white, yellow } = finishes;

export function beachBall(): Part[] {
  const panels = [red, white, blue, white, yellow, white];
  return around(6, (angle, index) =>
    part(
      new SphereGeometry(0.2, 4, 16, 0, Math.PI / 3).rotateY((angle * Math.PI) / 180),
      panels[index],
      [0, 0.2, 0],
      [35, 0, 25],
    ),
  );
}

export function blocks(): Part[] {
  return [
    ...pair((x) => part(box(0.16, 0.16, 0.16, 0.015), x < 0 ? red : teal, [0.13 * x, 0.08, 0], [0, 8 * x, 0])),
    part(box(0.44, 0.08, 0.16, 0.015), yellow, [0, 0.2, 0]),
    part(cylinder(0.07, 0.07, 0.15), blue, [0, 0.315, 0]),
    part(cylinder(0.002, 0.095, 0.15), orange, [0, 0.465, 0]),
  ];
}

export function rocket(): Part[] {
  return [
    part(lathe(0, 0.14, 0.1, 0.14, 0.135, 0.24, 0.16, 0.38, 0.165, 0.5, 0.152, 0.62, 0.125, 0.73), white),
    part(lathe(0.125, 0.73, 0.095, 0.81, 0.055, 0.89, 0.02, 0.94, 0, 0.955), red),
    part(cylinder(0.06, 0.09, 0.08), steel, [0, 0.1, 0]),
    part(ring(0.062, 0.014), brass, [0, 0.55, 0.155], [-6, 0, 0]),
    part(ball(0.06, [1, 1, 0.4]), glass, [0, 0.55, 0.152], [-6, 0, 0]),
    ...around(4, (angle) =>
      part(ball(0.1, [0.18, 2, 0.75]).translate(0, 0, 0.2), red, [0, 0.14, 0], [-16, angle + 45, 0]),
    ),
  ];
}

export function car(): Part[] {
  return [
    part(box(0.34, 0.13, 0.64, 0.05), red, [0, 0.135, 0]),
    part(box(0.28, 0.16, 0.32, 0.05), glass, [0, 0.22, -0.05]),
    part(box(0.28, 0.035, 0.29, 0.017), white, [0, 0.295, -0.055]),
    ...pair((z) => part(box(0.32, 0.035, 0.04, 0.015), steel, [0, 0.09, 0.32 * z])),
    ...pair((x) => part(ball(0.03), lampshade, [0.1 * x, 0.15, 0.305])),
    ...corners((x, z) => [
      part(cylinder(0.075, 0.075, 0.06), rubber, [0.16 * x, 0.075, 0.19 * z], [0, 0, 90]),
      part(ball(0.042, [0.35, 1, 1]), white, [0.19 * x, 0.075, 0.19 * z]),
    ]),
  ];
}

export function duck(): Part[] {
  return [
    part(ball(0.12, [1, 0.8, 1.25]), yellow, [0, 0.096, 0]),
    part(ball(0.06, [0.9, 0.7, 1.3]), yellow, [0, 0.145, -0.125], [45, 0, 0]),
    part(ball(0.078), yellow, [0, 0.225, 0.07]),
    part(ball(0.04, [1.1, 0.4, 1.1]), orange, [0, 0.21, 0.15]),
    ...pair((x) => [
      part(ball(0.012), rubber, [0.04 * x, 0.25, 0.128]),
      part(ball(0.07, [0.35, 0.7, 1.15]), yellow, [0.108 * x, 0.11, -0.01], [15, 0, 0]),
    ]),
  ];
}

export function robot(): Part[] {
  return [
    part(box(0.38, 0.36, 0.28, 0.08), white, [0, 0.46, 0]),
    part(box(0.2, 0.13, 0.03, 0.014), teal, [0, 0.48, 0.135]),
    part(cylinder(0.055, 0.065, 0.06), steel, [0, 0.66, 0]),
    part(box(0.44, 0.3, 0.32, 0.1), white, [0, 0.82, 0]),
    part(box(0.33, 0.18, 0.1, 0.048), glass, [0, 0.82, 0.125]),
    part(cylinder(0.008, 0.008, 0.12), steel, [0, 1.02, 0]),
    part(ball(0.032), red, [0, 1.09, 0]),
    ...pair((x) => [
      part(ball(0.032, [1, 1.3, 0.4]), led, [0.075 * x, 0.825, 0.175]),
      part(cylinder(0.06, 0.06, 0.05), orange, [0.225 * x, 0.82, 0], [0, 0, 90]),
      part(cylinder(0.045, 0.045, 0.24), steel, [0.1 * x, 0.18, 0]),
      part(box(0.15, 0.09, 0.23, 0.04), orange, [0.1 * x, 0.045, 0.03]),
      part(ball(0.06), orange, [0.21 * x, 0.56, 0]),
      // The left arm waves.
      part(capsule(0.036, 0.2).translate(0, -0.13, 0), steel, [0.22 * x, 0.56, 0], [0, 0, x > 0 ? 125 : -15]),
      part(ball(0.055).translate(0, -0.27, 0), white, [0.22 * x, 0.56, 0], [0, 0, x > 0 ? 125 : -15]),
    ]),
  ];
}
