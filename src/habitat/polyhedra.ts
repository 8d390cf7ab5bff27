import { vec3 } from 'gl-matrix';
import type { MeshData } from '../api/types.js';

type Point = number[];
/** Corners, counter-clockwise from outside. */
type Face = Point[];

const AXES = [0, 1, 2];
const SIGNS = [1, -1];

/** Moves each coordinate on by `steps` axes, which is a rotation. */
function cycle(point: Point, steps: number): Point {
  return AXES.map((axis) => point[(axis + 3 - steps) % 3]);
}

function onSphere(point: Point): Point {
  return vec3.normalize([], point) as Point;
}

const CUBE: Face[] = AXES.flatMap((axis) =>
  SIGNS.map((sign) =>
    [
      [sign, -sign, -1],
      [sign, sign, -1],
      [sign, sign, 1],
      [sign, -sign, 1],
    ].map((corner) => cycle(corner, axis)),
  ),
);

/** An icosahedron has the corners of three golden rectangles. A face is any three corners that are all neighbours. */
function icosahedron(): Face[] {
  const golden = (1 + Math.sqrt(5)) / 2;
  const corners = AXES.flatMap((axis) => SIGNS.flatMap((y) => SIGNS.map((z) => cycle([0, y, z * golden], axis))));
  const laterNeighbours = (corner: Point): Point[] =>
    corners.slice(corners.indexOf(corner) + 1).filter((other) => vec3.distance(corner, other) < 2.1);
  return corners.flatMap((a) =>
    laterNeighbours(a).flatMap((b) =>
      laterNeighbours(b)
        .filter((c) => laterNeighbours(a).includes(c))
        .map((c) => (vec3.dot(a, vec3.cross([], b, c)) > 0 ? [a, b, c] : [a, c, b]).map(onSphere)),
    ),
  );
}

function subdivide([a, b, c]: Face): Face[] {
  const between = (from: Point, to: Point): Point => onSphere(AXES.map((axis) => from[axis] + to[axis]));
  const [ab, bc, ca] = [between(a, b), between(b, c), between(c, a)];
  return [
    [a, ab, ca],
    [b, bc, ab],
    [c, ca, bc],
    [ab, bc, ca],
  ];
}

function edges(faces: Face[]): MeshData {
  const sides = faces.flatMap((face) => face.map((start, index) => [start, face[(index + 1) % face.length]]));
  // Two faces run along each edge, in opposite directions.
  const once = sides.filter(([start, end]) => String(start) < String(end));
  return { positions: Float32Array.from(once.flat(2)), topology: 'lines' };
}

/** The lines of a cube from -1 to 1. */
export function cubeEdges(): MeshData {
  return edges(CUBE);
}

export function icosahedronEdges(): MeshData {
  return edges(icosahedron());
}

/** A unit sphere of 20 triangles, each cut into four `subdivisions` times. */
export function icosphere(subdivisions: number): MeshData {
  let faces = icosahedron();
  for (let level = 0; level < subdivisions; level++) faces = faces.flatMap(subdivide);
  const positions = Float32Array.from(faces.flat(2));
  return { positions, normals: positions };
}
