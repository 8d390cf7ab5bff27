import { mat4, vec3 } from 'gl-matrix';
import type { Bounds, Mat4 } from '../../index.js';

export interface Camera {
  projection: Mat4;
  view: Mat4;
}

const fieldOfView = Math.PI / 5;
/** What a model fills of a wide lens's view, and what a pinhole sees from inside a room. */
const wideFieldOfView = Math.PI / 2.4;
// Straight up or down, a look-at camera has no left and right.
const steepest = Math.PI / 2 - 0.01;

const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);

/** The sphere around a box. An empty box gets a radius of 1. */
export function sphereAround({ min, max }: Bounds): { centre: vec3; radius: number } {
  return { centre: vec3.lerp([0, 0, 0], min, max, 0.5), radius: vec3.distance(min, max) / 2 || 1 };
}

/** A camera around a model, in units of the model's size, so it holds when the file is reloaded. */
export class Orbit {
  private azimuth = 0;
  private elevation = 0;
  private zoomFactor = 1;
  private target: vec3 = [0, 0, 0];

  /**
   * @param homeAzimuth Radians about +Y, from +Z towards +X.
   * @param homeElevation Radians above the horizon.
   */
  constructor(
    readonly homeAzimuth: number,
    private readonly homeElevation: number = 0.42,
  ) {
    this.reset();
  }

  reset(): void {
    this.azimuth = this.homeAzimuth;
    this.elevation = this.homeElevation;
    this.zoomFactor = 1;
    this.target = [0, 0, 0];
  }

  turn(azimuth: number, elevation: number): void {
    this.azimuth += azimuth;
    this.elevation = clamp(this.elevation + elevation, -steepest, steepest);
  }

  /** Above 1 moves closer. */
  zoom(factor: number): void {
    this.zoomFactor = clamp(this.zoomFactor * factor, 0.2, 500);
  }

  /** Moves the picture right and down, by shares of its shorter side. */
  pan(right: number, down: number): void {
    const step = vec3.scale([0, 0, 0], [-right, down, 0], 2 / this.zoomFactor);
    vec3.add(this.target, this.target, this.toWorld(step));
  }

  /** @param isClose For a wide lens, which takes the view alone. */
  camera(bounds: Bounds, aspect: number, isClose: boolean = false): Camera {
    const { centre, radius } = sphereAround(bounds);
    const distance = (1.08 * radius) / Math.sin((isClose ? wideFieldOfView : fieldOfView) / 2) / this.zoomFactor;
    const target = vec3.scaleAndAdd([0, 0, 0], centre, this.target, radius);
    const eye = vec3.add([0, 0, 0], target, this.toWorld([0, 0, distance]));
    // Room for the ground, and for what moves out of the first keyframe's bounds.
    const far = vec3.distance(eye, centre) + 4 * radius;
    const near = Math.max(distance / 50, vec3.distance(eye, centre) - 3 * radius);
    // Doubles, because a map tile may lie millions of metres from the origin.
    return { projection: perspective(fieldOfView, aspect, near, far), view: mat4.lookAt([], eye, target, [0, 1, 0]) };
  }

  /** Stands at a point and looks about, level at first. Zooming walks ahead. */
  cameraAt(standpoint: vec3, bounds: Bounds, aspect: number): Camera {
    const { radius } = sphereAround(bounds);
    const eye = vec3.scaleAndAdd([0, 0, 0], standpoint, [this.target[0], 0, this.target[2]], radius / 2);
    const walked = (Math.log(this.zoomFactor) * radius) / 3;
    vec3.scaleAndAdd(eye, eye, [Math.sin(this.azimuth), 0, Math.cos(this.azimuth)], -walked);
    const view = mat4.rotateY([], mat4.fromXRotation([], this.elevation - this.homeElevation), -this.azimuth);
    mat4.translate(view, view, vec3.negate(eye, eye));
    return { projection: perspective(wideFieldOfView, aspect, radius / 500, 8 * radius), view };
  }

  private toWorld(offset: vec3): vec3 {
    vec3.rotateX(offset, offset, [0, 0, 0], -this.elevation);
    return vec3.rotateY(offset, offset, [0, 0, 0], this.azimuth);
  }
}

/** `angle` spans the shorter side of the picture. */
export function perspective(angle: number, aspect: number, near: number, far: number): Mat4 {
  return mat4.perspective([], 2 * Math.atan(Math.tan(angle / 2) / Math.min(aspect, 1)), aspect, near, far);
}
