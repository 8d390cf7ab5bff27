import { checkInteger } from '../../api/checks.js';
import { ManyviewError } from '../../api/errors.js';
import type { Renderer } from '../../index.js';
import type { Arguments, Calls } from './calls.js';
import type { ServedSensor } from './served-sensor.js';

/** What a part of the server offers its client, by name. */
export interface Methods {
  /** The methods that a request calls once. */
  single?: Record<string, (args: Arguments, sensor: ServedSensor) => unknown>;
  /** The methods that a request may call many times. If one of the calls fails, none takes effect. */
  many?: Record<string, (calls: Calls, sensor: ServedSensor) => unknown[] | Promise<unknown[]>>;
}

export function checkScene(renderer: Renderer, scene: number): void {
  checkInteger('scene', scene, 0, renderer.sceneCount - 1);
}

/** An empty change is the library's own check of a node. */
export function checkNode(renderer: Renderer, scene: number, node: number): void {
  renderer.setAppearance(scene, node, {});
}

export function hasNode(renderer: Renderer, scene: number, node: number): boolean {
  try {
    checkNode(renderer, scene, node);
    return true;
  } catch {
    return false;
  }
}

/** The index of the first number that a 32-bit float cannot hold, or -1. */
export function firstNonFinite(values: ArrayLike<number>): number {
  for (let index = 0; index < values.length; index++) if (!Number.isFinite(Math.fround(values[index]))) return index;
  return -1;
}

export function refuse(message: string): never {
  throw new ManyviewError('invalid-argument', message);
}
