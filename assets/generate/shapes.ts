import {
  type BufferGeometry,
  CapsuleGeometry,
  CatmullRomCurve3,
  CylinderGeometry,
  Euler,
  LatheGeometry,
  MathUtils,
  Matrix4,
  SphereGeometry,
  TorusGeometry,
  TubeGeometry,
  Vector2,
  Vector3,
} from 'three';
import { RoundedBoxGeometry } from 'three/addons/geometries/RoundedBoxGeometry.js';
import type { Finish } from './finishes.js';

export type Triple = [x: number, y: number, z: number];

export interface Part {
  geometry: BufferGeometry;
  finish: Finish;
}

/** Turns a shape (in degrees, about X, then Z, then Y) and moves it into place. */
export function part(geometry: BufferGeometry, finish: Finish, at: Triple = [0, 0, 0], turn: Triple = [0, 0, 0]): Part {
  const rotation = new Euler(...(turn.map(MathUtils.degToRad) as Triple), 'YZX');
  return { finish, geometry: geometry.applyMatrix4(new Matrix4().makeRotationFromEuler(rotation).setPosition(...at)) };
}

/** Calls `make` for the left and the right. */
export function pair(make: (side: number) => Part | Part[]): Part[] {
  return [-1, 1].flatMap(make);
}

export function corners(make: (x: number, z: number) => Part | Part[]): Part[] {
  return pair((x) => pair((z) => make(x, z)));
}

/** Calls `make` with `count` angles around a circle, in degrees. */
export function around(count: number, make: (angle: number, index: number) => Part): Part[] {
  return Array.from({ length: count }, (_, index) => make((360 * index) / count, index));
}

/** Edges are rounded, because a sharp one catches no light. */
export function box(width: number, height: number, depth: number, radius: number = 0.008): BufferGeometry {
  return new RoundedBoxGeometry(width, height, depth, radius > 0.03 ? 2 : 1, radius);
}

export function ball(radius: number, stretch: Triple = [1, 1, 1]): BufferGeometry {
  const segments = radius > 0.05 ? 20 : 10;
  return new SphereGeometry(radius, segments, Math.round(segments * 0.6)).scale(...stretch);
}

export function cylinder(top: number, bottom: number, height: number): BufferGeometry {
  return new CylinderGeometry(top, bottom, height, Math.max(top, bottom) > 0.05 ? 24 : 10);
}

export function capsule(radius: number, length: number): BufferGeometry {
  return new CapsuleGeometry(radius, length, 3, 12);
}

/** Upright, facing +Z. */
export function ring(radius: number, thickness: number, degrees: number = 360): BufferGeometry {
  return new TorusGeometry(radius, thickness, 8, 24, MathUtils.degToRad(degrees));
}

/** Turns a profile about Y. The profile is radius, height, radius, height..., from the bottom up. */
export function lathe(...profile: number[]): BufferGeometry {
  const points = Array.from({ length: profile.length / 2 }, (_, i) => new Vector2(profile[2 * i], profile[2 * i + 1]));
  return new LatheGeometry(points, 24);
}

export function pipe(radius: number, ...path: Triple[]): BufferGeometry {
  return new TubeGeometry(new CatmullRomCurve3(path.map((point) => new Vector3(...point))), 12, radius, 10);
}
