import type { MeshData } from '../api/types.js';
import { type Axis, ShapeOptions } from './options.js';
import { meshOf, type Patch } from './patches.js';

export interface SphereOptions {
  /** Default: 0.5. */
  radius?: number;
  /** Steps around the axis. Default: 32. */
  segments?: number;
  /** Steps from pole to pole. Default: 16. */
  rings?: number;
  /** Default: `'y'`. */
  axis?: Axis;
}

export interface CapsuleOptions extends Omit<SphereOptions, 'rings'> {
  /** The length of the straight part, so the whole capsule is two radii longer. Default: 1. */
  height?: number;
  /** Steps from each end of the straight part to its pole. Default: 8. */
  rings?: number;
}

export interface CylinderOptions extends Omit<SphereOptions, 'rings'> {
  /** Default: 1. */
  height?: number;
  /** `false` leaves the flat ends open. Default: `true`. */
  capped?: boolean;
}

/** A circle about the Y axis. `latitude` is the angle of the surface's normal above the horizon. */
interface Ring {
  radius: number;
  y: number;
  latitude: number;
  /** The texture's row, from 0 at the top to 1. */
  v: number;
}

const POLE = Math.PI / 2;
const ROUND = { radius: 0.5, segments: 32, axis: 'y' };

/** A sphere about the origin, which shows an equirectangular texture. */
export function sphere(options: SphereOptions = {}): MeshData {
  const given = new ShapeOptions('sphere', options, { ...ROUND, rings: 16 });
  const outline = arc(given.length('radius'), 0, [POLE, -POLE], [0, 1], given.count('rings', 2));
  return meshOf([revolve(outline, given.count('segments', 3))], given.axis);
}

/** A capsule about the origin. A texture wraps it once, evenly from pole to pole. */
export function capsule(options: CapsuleOptions = {}): MeshData {
  const given = new ShapeOptions('capsule', options, { ...ROUND, height: 1, rings: 8 });
  const [radius, height, rings] = [given.length('radius'), given.length('height'), given.count('rings', 1)];
  const capShare = (POLE * radius) / (2 * POLE * radius + height) || 0;
  const top = arc(radius, height / 2, [POLE, 0], [0, capShare], rings);
  const bottom = arc(radius, -height / 2, [0, -POLE], [1 - capShare, 1], rings);
  return meshOf([revolve([...top, ...bottom.slice(height > 0 ? 0 : 1)], given.count('segments', 3))], given.axis);
}

/** A cylinder about the origin. A texture wraps its side once, and lies flat on each end. */
export function cylinder(options: CylinderOptions = {}): MeshData {
  return taper('cylinder', options, 1);
}

/** A cone with its tip on the positive axis, and the origin halfway up. It is textured as a cylinder is. */
export function cone(options: CylinderOptions = {}): MeshData {
  return taper('cone', options, 0);
}

/** @param topShare The radius at the top, as a share of that at the bottom. */
function taper(shape: string, options: CylinderOptions, topShare: 0 | 1): MeshData {
  const given = new ShapeOptions(shape, options, { ...ROUND, height: 1, capped: true });
  const [radius, y, segments] = [given.length('radius'), given.length('height') / 2, given.count('segments', 3)];
  const latitude = Math.atan2(radius * (1 - topShare), 2 * y);
  const top = { radius: radius * topShare, y, latitude, v: 0 };
  const patches = [revolve([top, { radius, y: -y, latitude, v: 1 }], segments)];
  if (given.flag('capped')) {
    patches.push(disc(radius, -y, -1, segments));
    if (topShare > 0) patches.push(disc(radius, y, 1, segments));
  }
  return meshOf(patches, given.axis);
}

/** `steps + 1` rings of a sphere about the height `y`, between two latitudes and two rows of the texture. */
function arc(radius: number, y: number, [from, to]: number[], [topV, bottomV]: number[], steps: number): Ring[] {
  return Array.from({ length: steps + 1 }, (_, step) => {
    const latitude = step === steps ? to : from + ((to - from) * step) / steps;
    return {
      radius: Math.abs(latitude) === POLE ? 0 : radius * Math.cos(latitude),
      y: y + radius * Math.sin(latitude),
      latitude,
      v: topV + ((bottomV - topV) * step) / steps,
    };
  });
}

/** Turns an outline, listed from the top down, about the Y axis. The seam lies at +Z. */
function revolve(outline: Ring[], segments: number): Patch {
  return {
    columns: segments,
    rows: outline.length - 1,
    vertex(column, row) {
      const { radius, y, latitude, v } = outline[row];
      // A tip belongs to one triangle, and takes the normal and the texture's column of that triangle's middle.
      const step = radius > 0 ? column : column + (row === 0 ? -0.5 : 0.5);
      const angle = (2 * Math.PI * (step % segments)) / segments;
      const around = (distance: number, height: number): number[] => [
        distance * Math.sin(angle),
        height,
        distance * Math.cos(angle),
      ];
      return {
        position: around(radius, y),
        normal: around(Math.cos(latitude), Math.sin(latitude)),
        uv: [Math.min(Math.max(step / segments, 0), 1), v],
      };
    },
  };
}

function disc(radius: number, y: number, facing: 1 | -1, segments: number): Patch {
  const radii = facing > 0 ? [0, radius] : [radius, 0];
  const rim = revolve(
    radii.map((distance) => ({ radius: distance, y, latitude: 0, v: 0 })),
    segments,
  );
  return {
    ...rim,
    vertex(column, row) {
      const { position } = rim.vertex(column, row);
      const scale = radius > 0 ? 0.5 / radius : 0;
      return { position, normal: [0, facing, 0], uv: [0.5 + position[0] * scale, 0.5 + facing * position[2] * scale] };
    },
  };
}
