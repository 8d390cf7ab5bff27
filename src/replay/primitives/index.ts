import { type Shape, writeGlb } from './glb.js';
import { arc, cage, disc, lathe, tube } from './lathe.js';
import { cube, icosphere } from './polyhedra.js';

// A dot belongs to a number here. Followed by a letter, it starts the extension of a file with a like name.
const NAME = /^(cube|icosphere|uvSphere|cylinder|capsule3D|cone)(Solid|Wireframe)(?:[\w+-]|\.\d)*$/;

// A name must not be able to ask for a billion triangles. These put a surface within 0.03% of the true one.
const MAX_STEPS = 256;
const MAX_SUBDIVISIONS = 5;
const MAX_HALF_LENGTH = 1e9;

const POLE = Math.PI / 2;

/** Whether Habitat generates this `filepath`, and reads no file for it. */
export function isPrimitive(filepath: string): boolean {
  return NAME.test(filepath);
}

/** The GLB file for a name such as `coneSolid_segments_12_halfLen_1.25`. */
export function primitiveFile(name: string): Uint8Array {
  return writeGlb(shapeOf(name));
}

function shapeOf(name: string): Shape {
  const [, kind, style] = NAME.exec(name) ?? [];
  const wireframe = style === 'Wireframe';
  const words = name.split('_');
  const setting = (key: string): string | undefined => words.find((_, index) => words[index - 1] === key);
  const number = (key: string, fallback: number, least: number, most: number): number => {
    const value = Number(setting(key));
    return Number.isNaN(value) ? fallback : Math.min(Math.max(value, least), most);
  };
  const steps = (key: string, fallback: number, least = 1): number =>
    Math.round(number(key, fallback, least, MAX_STEPS));
  const halfLength = (fallback: number): number => number('halfLen', fallback, 0, MAX_HALF_LENGTH);
  const segments = steps('segments', kind === 'uvSphere' ? 16 : 12, 3);

  switch (kind) {
    case 'cube':
      return cube(wireframe);
    case 'icosphere':
      return icosphere(wireframe, number('subdivs', 1, 0, MAX_SUBDIVISIONS));
    case 'uvSphere': {
      const outline = arc(-POLE, POLE, steps('rings', 8, 2), 0);
      return wireframe ? cage(outline, [{ radius: 1, y: 0, latitude: 0 }], segments) : lathe([outline], segments);
    }
    case 'cylinder': {
      const y = halfLength(1);
      const side = tube(y, steps('rings', 1));
      const caps = setting('capEnds') === 'false' ? [] : [disc(-y, -1), disc(y, 1)];
      return wireframe ? cage(side, side, segments) : lathe([side, ...caps], segments);
    }
    case 'capsule3D': {
      const y = halfLength(0.75);
      const side = tube(y, steps('cylRings', 1));
      const rings = steps('hemiRings', 4);
      const outline = [...arc(-POLE, 0, rings, -y), ...side.slice(1, -1), ...arc(0, POLE, rings, y)];
      return wireframe ? cage(outline, side, segments) : lathe([outline], segments);
    }
    default: {
      const y = halfLength(1.25);
      const latitude = Math.atan2(1, 2 * y);
      const base = { radius: 1, y: -y, latitude };
      const side = [base, { radius: 0, y, latitude }];
      const caps = setting('capEnd') === 'false' ? [] : [disc(-y, -1)];
      return wireframe ? cage(side, [base], segments) : lathe([side, ...caps], segments);
    }
  }
}
