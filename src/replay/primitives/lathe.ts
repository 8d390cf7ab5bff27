import type { Shape } from './glb.js';

/** A circle around the Y axis, and the slope of the surface there as its normal's angle above the horizon. */
interface Ring {
  radius: number;
  y: number;
  latitude: number;
}

/** `steps + 1` rings of a unit sphere around height `y`, between two latitudes. */
export function arc(from: number, to: number, steps: number, y: number): Ring[] {
  return Array.from({ length: steps + 1 }, (_, step) => {
    const latitude = from + ((to - from) * step) / steps;
    const radius = Math.abs(latitude) > Math.PI / 2 - 1e-9 ? 0 : Math.cos(latitude);
    return { radius, y: y + Math.sin(latitude), latitude };
  });
}

/** `steps + 1` rings of a unit cylinder. */
export function tube(halfLength: number, steps: number): Ring[] {
  return Array.from({ length: steps + 1 }, (_, step) => ({
    radius: 1,
    y: halfLength * ((2 * step) / steps - 1),
    latitude: 0,
  }));
}

/** A unit disc at height `y` that faces up (1) or down (-1). */
export function disc(y: number, facing: 1 | -1): Ring[] {
  return (facing > 0 ? [1, 0] : [0, 1]).map((radius) => ({ radius, y, latitude: (facing * Math.PI) / 2 }));
}

function around(radius: number, y: number, turn: number): number[] {
  return [radius * Math.sin(2 * Math.PI * turn), y, radius * Math.cos(2 * Math.PI * turn)];
}

/** Turns outlines, each listed from the bottom up, around the Y axis. */
export function lathe(outlines: Ring[][], segments: number): Shape {
  const positions: number[] = [];
  const normals: number[] = [];
  const corner = ({ radius, y, latitude }: Ring, segment: number): void => {
    const turn = (segment % segments) / segments;
    positions.push(...around(radius, y, turn));
    normals.push(...around(Math.cos(latitude), Math.sin(latitude), turn));
  };
  for (const outline of outlines) {
    for (let index = 1; index < outline.length; index++) {
      const [low, high] = [outline[index - 1], outline[index]];
      for (let segment = 0; segment < segments; segment++) {
        if (low.radius > 0) {
          corner(low, segment);
          corner(low, segment + 1);
          corner(high, segment + 1);
        }
        if (high.radius > 0) {
          corner(low, segment);
          corner(high, segment + 1);
          corner(high, segment);
        }
      }
    }
  }
  return { positions, normals };
}

/** Habitat's wireframes: the outline on four sides, and a few circles. */
export function cage(outline: Ring[], circles: Ring[], segments: number): Shape {
  const meridians = [0, 0.25, 0.5, 0.75].map((turn) => outline.map(({ radius, y }) => around(radius, y, turn)));
  const parallels = circles.map(({ radius, y }) =>
    Array.from({ length: segments + 1 }, (_, segment) => around(radius, y, segment / segments)),
  );
  const lines = [...meridians, ...parallels].flatMap((path) => path.slice(1).map((end, index) => [path[index], end]));
  return { positions: lines.flat(2) };
}
