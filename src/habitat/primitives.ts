import type { MeshData } from '../api/types.js';
import { box, capsule, cone, cylinder, sphere } from '../shapes/index.js';
import { cubeEdges, icosahedronEdges, icosphere } from './polyhedra.js';

// A dot belongs to a number here. Followed by a letter, it starts the extension of a file with a like name.
const NAME = /^(cube|icosphere|uvSphere|cylinder|capsule3D|cone)(Solid|Wireframe)(?:[\w+-]|\.\d)*$/;

// A name must not be able to ask for a billion triangles. These put a surface within 0.03% of the true one.
const MAX_STEPS = 256;
const MAX_SUBDIVISIONS = 5;
const MAX_HALF_LENGTH = 1e9;

/** Whether Habitat generates the asset of this name, and reads no file for it. */
export function isPrimitive(name: string): boolean {
  return NAME.test(name);
}

/** The mesh for a name such as `coneSolid_segments_12_halfLen_1.25`. All have a radius of 1, about the Y axis. */
export function primitiveMesh(name: string): MeshData {
  const [, kind, style] = NAME.exec(name) ?? [];
  const isWireframe = style === 'Wireframe';
  const words = name.split('_');
  const setting = (key: string): string | undefined => words.find((_, index) => words[index - 1] === key);
  const number = (key: string, fallback: number, least: number, most: number): number => {
    const value = Number(setting(key));
    return Number.isNaN(value) ? fallback : Math.min(Math.max(value, least), most);
  };
  const steps = (key: string, fallback: number, least = 1): number =>
    Math.round(number(key, fallback, least, MAX_STEPS));
  const length = (halfLength: number): number => 2 * number('halfLen', halfLength, 0, MAX_HALF_LENGTH);
  const segments = steps('segments', kind === 'uvSphere' ? 16 : 12, 3);
  const round = { radius: 1, segments };
  const cageOr = (solid: MeshData, heights: number[]): MeshData =>
    isWireframe ? cage(solid, heights, segments) : solid;

  switch (kind) {
    case 'cube':
      return isWireframe ? cubeEdges() : box({ size: 2 });
    case 'icosphere':
      // Habitat's wireframe is the bare icosahedron, whatever its name says.
      return isWireframe ? icosahedronEdges() : icosphere(number('subdivs', 1, 0, MAX_SUBDIVISIONS));
    case 'uvSphere':
      return cageOr(sphere({ ...round, rings: steps('rings', 8, 2) }), [0]);
    case 'cylinder': {
      const height = length(1);
      const capped = !isWireframe && setting('capEnds') !== 'false';
      return cageOr(cylinder({ ...round, height, capped }), levels(height, steps('rings', 1)));
    }
    case 'capsule3D': {
      const height = length(0.75);
      return cageOr(capsule({ ...round, height, rings: steps('hemiRings', 4) }), levels(height, steps('cylRings', 1)));
    }
    default: {
      const height = length(1.25);
      return cageOr(cone({ ...round, height, capped: !isWireframe && setting('capEnd') !== 'false' }), [-height / 2]);
    }
  }
}

/** The heights that cut a straight part into `steps` pieces, ends included. */
function levels(height: number, steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, step) => height * (step / steps - 0.5));
}

/** Habitat's wireframe of a round shape: its outline on four sides, and a circle at each of `heights`. */
function cage({ positions }: MeshData, heights: number[], segments: number): MeshData {
  const around = (radius: number, y: number, turn: number): number[] => [
    radius * Math.sin(2 * Math.PI * turn),
    y,
    radius * Math.cos(2 * Math.PI * turn),
  ];
  // The first vertex of each of the solid's rings lies on +Z.
  const outline: [radius: number, y: number][] = [];
  for (let at = 0; at < positions.length; at += 3 * (segments + 1))
    outline.push([positions[at + 2], positions[at + 1]]);
  const meridians = [0, 0.25, 0.5, 0.75].map((turn) => outline.map(([radius, y]) => around(radius, y, turn)));
  const circles = heights.map((y) => Array.from({ length: segments + 1 }, (_, step) => around(1, y, step / segments)));
  const lines = [...meridians, ...circles].flatMap((path) => path.slice(1).map((end, index) => [path[index], end]));
  return { positions: Float32Array.from(lines.flat(2)), topology: 'lines' };
}
