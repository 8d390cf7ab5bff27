import {
  checkBetween,
  checkBoolean,
  checkChoice,
  checkNumbers,
  checkObject,
  checkPositive,
  invalidArgument,
} from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { Light, SpotLight } from '../api/types.js';
import { FreeIds } from './free-ids.js';
import { NONE } from './node-tree.js';
import type { UndoLog } from './undo-log.js';

const MAX_SHADOWED_LIGHTS = 4;

export interface Cone {
  /** The axis, in which the light travels. It has any length but 0. */
  readonly direction: readonly number[];
  readonly innerAngle: number;
  readonly outerAngle: number;
}

/** The members of every type of light. */
type LightMembers = Partial<Omit<SpotLight, 'type'>> & Pick<Light, 'type'>;

export interface SceneLight {
  /** The members as the user gave them, for `update` to build on. */
  readonly given: LightMembers;
  /** True for a light that has a position: a point light or a spot light. */
  readonly isPoint: boolean;
  /** The position, or the direction towards the light. */
  readonly vector: readonly number[];
  /** Only a spot light has one. */
  readonly cone: Cone | undefined;
  readonly color: readonly number[];
  readonly range: number;
  readonly node: number;
  readonly shadow: boolean;
}

const NO_LIGHTS: readonly SceneLight[] = [];
const TYPES = ['directional', 'point', 'spot'] as const;
const WHITE = [1, 1, 1];

/** One scene's lights, by id. The ids of lights that went with their node are reused. */
export class Lights {
  private readonly slots: (SceneLight | undefined)[] = [];
  private readonly freeIds = new FreeIds();
  /** The ids of the lights on each node. Most scenes have none, and make no map. */
  private idsByNode: Map<number, Set<number>> | undefined = undefined;
  private shadowCount = 0;
  private chosenSun: SceneLight | undefined = undefined;
  /** Undefined until the sun has been chosen anew. */
  private chosenOthers: readonly SceneLight[] | undefined = NO_LIGHTS;

  constructor(
    private readonly checkNode: (name: string, node: number) => number,
    private readonly undo: UndoLog,
  ) {}

  /** The first directional light that casts shadows, or else the first directional light. */
  get sun(): SceneLight | undefined {
    if (!this.chosenOthers) this.chooseSun();
    return this.chosenSun;
  }

  /** All lights but the sun. */
  get others(): readonly SceneLight[] {
    return this.chosenOthers ?? this.chooseSun();
  }

  add(given: Light): number {
    const light = this.resolve(checkObject('light', given), undefined);
    const id = this.freeIds.takeLowest() ?? this.slots.length;
    this.set(id, light);
    this.undo.record(this, this.remove, id, undefined);
    return id;
  }

  /** A member that is `undefined` counts as not given. */
  update(id: number, changes: Partial<Light>): void {
    const light = Number.isInteger(id) ? this.slots[id] : undefined;
    if (!light) throw invalidArgument('light', id, 'the id of a light in this scene');
    const members: Record<string, unknown> = { ...light.given };
    for (const [key, value] of Object.entries(checkObject('changes', changes)))
      if (value !== undefined) members[key] = value;
    this.set(id, this.resolve(members as LightMembers, light));
    this.undo.record(this, this.set, id, light);
  }

  removeWithNodes(nodes: readonly number[]): void {
    for (const node of nodes) for (const id of this.idsByNode?.get(node) ?? []) this.remove(id);
  }

  clear(): void {
    this.undo.forget();
    this.slots.length = 0;
    this.freeIds.clear();
    this.idsByNode = undefined;
    this.shadowCount = 0;
    this.chosenOthers = undefined;
  }

  private remove(id: number): void {
    this.set(id, undefined);
    this.freeIds.add(id);
  }

  private set(id: number, light: SceneLight | undefined): void {
    const old = this.slots[id];
    this.shadowCount += Number(light?.shadow ?? false) - Number(old?.shadow ?? false);
    if (old?.node !== light?.node) {
      if (old) this.idsByNode?.get(old.node)?.delete(id);
      if (light && light.node !== NONE) {
        this.idsByNode ??= new Map();
        this.idsByNode.set(light.node, (this.idsByNode.get(light.node) ?? new Set<number>()).add(id));
      }
    }
    this.slots[id] = light;
    this.chosenOthers = undefined;
  }

  /** Checks a light, and copies its arrays. */
  private resolve(members: LightMembers, replaced: SceneLight | undefined): SceneLight {
    const { range = Infinity, shadow = false } = members;
    const type = checkChoice('type', members.type, TYPES);
    const position = type === 'directional' ? undefined : triple('position', members.position);
    const direction = type === 'point' ? undefined : triple('direction', members.direction);
    if (direction?.every((value) => value === 0)) throw invalidArgument('direction', direction, 'longer than 0');
    const color = triple('color', members.color ?? WHITE);
    if (checkBoolean('shadow', shadow)) this.checkShadow(type, replaced);
    return {
      given: { ...members, color, position: position ?? members.position, direction: direction ?? members.direction },
      isPoint: position !== undefined,
      vector: position ?? triple('direction', direction, -1),
      cone: position && direction && coneOf(direction, members),
      color,
      range: checkPositive('range', range),
      node: members.node === undefined ? NONE : this.checkNode('node', members.node),
      shadow,
    };
  }

  /** Returns the others. */
  private chooseSun(): readonly SceneLight[] {
    const lights = this.slots.filter((light) => light !== undefined);
    this.chosenSun = lights.find(({ isPoint, shadow }) => shadow && !isPoint) ?? lights.find(({ isPoint }) => !isPoint);
    const others = lights.filter((light) => light !== this.chosenSun);
    this.chosenOthers = others.length > 0 ? others : NO_LIGHTS;
    return this.chosenOthers;
  }

  private checkShadow(type: Light['type'], replaced: SceneLight | undefined): void {
    if (type === 'point') {
      throw new ManyviewError(
        'invalid-argument',
        'A point light cannot cast shadows. Use a spot or a directional one.',
      );
    }
    if (replaced?.shadow || this.shadowCount < MAX_SHADOWED_LIGHTS) return;
    const ids = this.slots.flatMap((light, id) => (light?.shadow ? id : [])).join(', ');
    const message = `Lights ${ids} of this scene cast shadows, and only ${MAX_SHADOWED_LIGHTS} can. Give one shadow: false first.`;
    throw new ManyviewError('invalid-argument', message);
  }
}

function coneOf(direction: number[], { innerConeAngle = 0, outerConeAngle = Math.PI / 4 }: LightMembers): Cone {
  // A right angle that went through a 32-bit float is a little larger.
  const outerAngle = Math.min(checkBetween('outerConeAngle', outerConeAngle, 0, Math.fround(Math.PI / 2)), Math.PI / 2);
  checkPositive('outerConeAngle', outerAngle);
  const innerAngle = Math.min(checkBetween('innerConeAngle', innerConeAngle, 0, outerConeAngle), outerAngle);
  return { direction, innerAngle, outerAngle };
}

/** A checked copy. It starts with fractions, so that engines store every such array as doubles. */
function triple(name: string, given: ArrayLike<number> | undefined, factor = 1): number[] {
  const values = checkNumbers(name, given as ArrayLike<number>, 3);
  const copy = [0.5, 0.5, 0.5];
  for (let i = 0; i < 3; i++) copy[i] = values[i] * factor;
  return copy;
}
