import { checkBoolean, checkChoice, checkNumbers, checkObject, checkPositive, invalidArgument } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { DirectionalLight, Light, PointLight } from '../api/types.js';
import { NONE } from './node-tree.js';

export interface SceneLight {
  /** As the user gave it, for `update` to build on. */
  readonly given: Light;
  readonly isPoint: boolean;
  /** The position, or the direction towards the light. */
  readonly vector: readonly number[];
  readonly color: readonly number[];
  readonly range: number;
  readonly node: number;
  readonly shadow: boolean;
}

const NO_LIGHTS: readonly SceneLight[] = [];

/** One scene's lights, by id. The ids of lights that went with their node are reused. */
export class Lights {
  private readonly slots: (SceneLight | undefined)[] = [];
  private chosenSun: SceneLight | undefined = undefined;
  /** Undefined until the sun has been chosen anew. */
  private chosenOthers: readonly SceneLight[] | undefined = NO_LIGHTS;

  constructor(private readonly checkNode: (name: string, node: number) => number) {}

  /** The directional light that casts shadows, or else the first. */
  get sun(): SceneLight | undefined {
    if (!this.chosenOthers) this.chooseSun();
    return this.chosenSun;
  }

  get others(): readonly SceneLight[] {
    return this.chosenOthers ?? this.chooseSun();
  }

  add(light: Light): number {
    const free = this.slots.indexOf(undefined);
    const id = free < 0 ? this.slots.length : free;
    this.set(id, checkObject('light', light));
    return id;
  }

  update(id: number, changes: Partial<Light>): void {
    const light = Number.isInteger(id) ? this.slots[id] : undefined;
    if (!light) throw invalidArgument('light', id, 'the id of a light in this scene');
    this.set(id, { ...light.given, ...checkObject('changes', changes) } as Light);
  }

  removeWithNodes(nodes: readonly number[]): void {
    for (const [id, light] of this.slots.entries()) {
      if (light && nodes.includes(light.node)) this.slots[id] = undefined;
    }
    this.chosenOthers = undefined;
  }

  clear(): void {
    this.slots.length = 0;
    this.chosenOthers = undefined;
  }

  private set(id: number, given: Light): void {
    const isPoint = checkChoice('type', given.type, ['directional', 'point']) === 'point';
    const { position, range = Infinity } = given as PointLight;
    const { direction, shadow = false } = given as DirectionalLight;
    const place = isPoint ? checkNumbers('position', position, 3) : checkNumbers('direction', direction, 3);
    const vector = triple(place, isPoint ? 1 : -1);
    const color = triple(checkNumbers('color', given.color ?? [1, 1, 1], 3), 1);
    const node = given.node === undefined ? NONE : this.checkNode('node', given.node);
    if (!isPoint && vector.every((value) => value === 0))
      throw invalidArgument('direction', direction, 'longer than 0');
    if (checkBoolean('shadow', shadow)) this.checkShadow(id, isPoint);

    const copy = { ...given, color, [isPoint ? 'position' : 'direction']: Array.from(place) };
    this.slots[id] = { given: copy, isPoint, vector, color, range: checkPositive('range', range), node, shadow };
    this.chosenOthers = undefined;
  }

  /** Returns the others. */
  private chooseSun(): readonly SceneLight[] {
    const lights = this.slots.filter((light) => light !== undefined);
    this.chosenSun = lights.find(({ shadow }) => shadow) ?? lights.find(({ isPoint }) => !isPoint);
    const others = lights.filter((light) => light !== this.chosenSun);
    this.chosenOthers = others.length > 0 ? others : NO_LIGHTS;
    return this.chosenOthers;
  }

  private checkShadow(id: number, isPoint: boolean): void {
    if (isPoint)
      throw new ManyviewError('invalid-argument', 'A point light cannot cast shadows. Use a directional one.');
    const other = this.slots.findIndex((light, index) => light?.shadow && index !== id);
    if (other < 0) return;
    const message = `Light ${other} of this scene casts shadows, and only one can. Give it shadow: false first.`;
    throw new ManyviewError('invalid-argument', message);
  }
}

/** A plain array lies beside its owner in memory. It starts with fractions, so that engines store all such alike. */
function triple(values: ArrayLike<number>, factor: number): number[] {
  const copy = [0.5, 0.5, 0.5];
  for (let i = 0; i < 3; i++) copy[i] = values[i] * factor;
  return copy;
}
