/** Chooses the pinhole views, or faces, that a lens's picture is resampled from: as few and as coarse as will do. */
import { panoramaCalibration } from '../../api/lens-rays.js';
import type { Lens } from '../../api/types.js';

/** A lens's picture, as `lensRays` gives it. */
export interface RayImage {
  readonly lens: Lens;
  readonly width: number;
  readonly height: number;
  readonly rays: Float32Array;
}

/** The affine rotation from the camera's space to a face's. */
export type Rotation = Float64Array;

/** What the rays that fall on a face need of it, along its x and y, on the plane at distance 1. */
export interface FaceNeeds {
  readonly rotation: Rotation;
  readonly min: number[];
  readonly max: number[];
  /** Texels a unit. */
  readonly density: number[];
}

export interface FaceFit {
  readonly faces: FaceNeeds[];
  /** The width and height in texels that all faces share, without the margin. */
  readonly size: number[];
}

// Texels a pixel, along each axis. The nearest texel then lies within 0.3 pixels of a calibrated lens's ray.
const OVERSAMPLING = 1.7;
// How much finer than at its centre a lens may ask for its faces.
const MAX_MAGNIFICATION = 1.4;
// Texels a unit. A face of 64 texels a side costs little beside its geometry, and a coarser one bends a room's corners.
const MIN_PANORAMA_DENSITY = 32;
// What a face costs in culling and geometry, as a share of the picture's pixels.
const FACE_COST = 0.5;
// A ray further off a face's axis, about 80 degrees, rules that set of faces out.
const MIN_COSINE = 0.17;
const TRIAL_SAMPLES = 48;

/** Turns the view by `tilt` towards the picture's direction `roll`, and then about its own axis by `twist`. */
function rotation(tilt: number, roll: number, twist = 0): Rotation {
  const [sin, cos, x, y] = [Math.sin(tilt), Math.cos(tilt), Math.cos(roll), Math.sin(roll)];
  const [outwards, around] = [
    [cos * x, cos * y, sin, 0],
    [-y, x, 0, 0],
  ];
  const turned = (angle: number): number[] =>
    outwards.map((value, i) => value * Math.cos(angle) + around[i] * Math.sin(angle));
  return Float64Array.of(...turned(twist), ...turned(twist + Math.PI / 2), -sin * x, -sin * y, cos, 0);
}

/** From one face to a whole cube, which is last. Faces that no ray falls on are dropped later. */
function candidates(): Rotation[][] {
  const quarters = [0, 1, 2, 3].map((quarter) => (quarter * Math.PI) / 2);
  const pairs = [0.5, 0.8].flatMap((tilt) =>
    [0, Math.PI / 2].map((roll) => [rotation(tilt, roll), rotation(tilt, roll + Math.PI)]),
  );
  const quadrants = [0.65, 0.95].map((tilt) => quarters.map((roll) => rotation(tilt, roll + Math.PI / 4, Math.PI / 4)));
  const cube = [rotation(0, 0), ...quarters.map((roll) => rotation(Math.PI / 2, roll)), rotation(Math.PI, 0)];
  return [[rotation(0, 0)], ...pairs, ...quadrants, cube];
}

export function fitFaces(image: RayImage): FaceFit {
  const { width, height } = image;
  const sets = candidates();
  const ranked = sets.map((rotations) => {
    const fit = measure(image, rotations, Math.ceil(Math.max(width, height) / TRIAL_SAMPLES));
    return {
      rotations,
      cost: fit?.faces.length ? fit.faces.length * (fit.size[0] * fit.size[1] + FACE_COST * width * height) : Infinity,
    };
  });
  const { rotations } = ranked.reduce((best, each) => (each.cost < best.cost ? each : best));
  // The trial may have missed a ray that rules its choice out. None rules the cube out.
  return measure(image, rotations, 1) ?? (measure(image, sets[sets.length - 1], 1) as FaceFit);
}

/** The index of the face whose axis is nearest to a ray, or -1 outside the lens's field. */
export function faceOf(faces: readonly FaceNeeds[], rays: Float32Array, pixel: number): number {
  let nearest = -1;
  for (let face = 0, best = 0; face < faces.length; face++) {
    const cosine = -alongRow(faces[face].rotation, 2, rays, pixel);
    if (cosine <= best) continue;
    best = cosine;
    nearest = face;
  }
  return nearest;
}

/** One coordinate of a pixel's ray, in a face's space. */
export function alongRow(rows: Rotation, row: number, rays: Float32Array, pixel: number): number {
  return (
    rows[row * 4] * rays[pixel * 3] + rows[row * 4 + 1] * rays[pixel * 3 + 1] + rows[row * 4 + 2] * rays[pixel * 3 + 2]
  );
}

/** Where a pixel's ray meets a face's plane. Not a number outside the lens's field. */
export function onPlane(rows: Rotation, axis: number, rays: Float32Array, pixel: number): number {
  return alongRow(rows, axis, rays, pixel) / -alongRow(rows, 2, rays, pixel);
}

/** Looks at every `stride`th pixel. Returns nothing where the faces leave a ray uncovered. */
function measure({ lens, width, height, rays }: RayImage, rotations: Rotation[], stride: number): FaceFit | undefined {
  const faces = rotations.map((rotation) => ({
    rotation,
    min: [Infinity, Infinity],
    max: [-Infinity, -Infinity],
    density: [0, 0],
  }));
  const maxDensity = densityLimit(lens, width, height);
  for (let y = 0; y < height; y += stride) {
    for (let x = 0; x < width; x += stride) {
      const pixel = y * width + x;
      if (!rays[pixel * 3] && !rays[pixel * 3 + 1] && !rays[pixel * 3 + 2]) continue;
      const face = faces[faceOf(faces, rays, pixel)];
      if (!face || -alongRow(face.rotation, 2, rays, pixel) < MIN_COSINE) return undefined;
      const at = (axis: number, step: number): number => onPlane(face.rotation, axis, rays, pixel + step);
      const [beside, below] = [x > 0 ? -1 : 1, y > 0 ? -width : width];
      const [u, v] = [at(0, 0), at(1, 0)];
      const [ux, uy, vx, vy] = [at(0, beside) - u, at(0, below) - u, at(1, beside) - v, at(1, below) - v];
      for (let axis = 0; axis < 2; axis++) {
        // A column of the inverse Jacobian: how many pixels a unit of the plane spans.
        const pixels = Math.sqrt(axis ? ux * ux + uy * uy : vx * vx + vy * vy) / Math.abs(ux * vy - uy * vx);
        const density = Math.min(width, height) > 1 ? Math.min(OVERSAMPLING * pixels, maxDensity) : maxDensity;
        if (density > face.density[axis]) face.density[axis] = density;
        face.min[axis] = Math.min(face.min[axis], axis ? v : u);
        face.max[axis] = Math.max(face.max[axis], axis ? v : u);
      }
    }
  }
  const used = faces.filter(({ min, max }) => min[0] <= max[0]);
  const texels = (axis: number): number[] =>
    used.map(({ min, max, density }) => Math.ceil((max[axis] - min[axis]) * density[axis]));
  return { faces: used, size: [0, 1].map((axis) => Math.max(1, ...texels(axis))) };
}

/** A lens spreads single rays over whole circles, as a panorama does its poles. No face need be as fine as that. */
function densityLimit(lens: Lens, width: number, height: number): number {
  if (lens.model === 'equirectangular') {
    const { fx, fy } = panoramaCalibration(width, height);
    return Math.max(fx, fy, MIN_PANORAMA_DENSITY);
  }
  const focalLength = Math.max(lens.fx, lens.fy) / (lens.model === 'double-sphere' ? 1 + lens.xi : 1);
  return MAX_MAGNIFICATION * OVERSAMPLING * focalLength;
}
