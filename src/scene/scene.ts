import {
  checkBoolean,
  checkFinite,
  checkNonNegative,
  checkNumbers,
  checkObject,
  checkString,
  invalidArgument,
} from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { Environment, Mat4 } from '../api/types.js';
import type { Template } from '../assets/template.js';
import { AFFINE, copyAffineFromFloats, multiplyAffine, toAffine } from '../math/affine.js';
import { withRoom } from '../math/arrays.js';
import { DEFAULT_APPEARANCE, type ResolvedAppearance } from './appearance.js';
import { packColor, premultiply } from './clear-color.js';
import { FlatScene, flattenAlike } from './flat-scene.js';
import { Lights } from './lights.js';
import { NONE, NodeTree } from './node-tree.js';
import { Pose } from './pose.js';
import { UndoLog } from './undo-log.js';

const NO_MATRICES = new Float32Array(0);

/** The members of `Environment` that concern its map. */
export type MapSettings = Readonly<Required<Omit<Environment, 'clearColor' | 'ambient'>>>;

const NO_MAP: MapSettings = { map: null, mapIntensity: 1, mapRotation: 0, showMap: false, mapLighting: true };

/** Something outside the scene that follows one of its nodes. */
export interface Rider {
  readonly node: number;
  /** Called just before the node is removed, for the last time. */
  dismount(): void;
}

const parentTransform = new Float64Array(AFFINE);

/** One scene's nodes and lights. Each array is indexed by node. */
export class Scene {
  readonly tree = new NodeTree();
  readonly undo = new UndoLog();
  readonly lights = new Lights((name, node) => this.checkNode(name, node), this.undo);
  /** Users write straight into this, so nothing can be known of what moved. */
  matrices = NO_MATRICES;
  readonly templates: (Template | undefined)[] = [];
  readonly appearances: ResolvedAppearance[] = [];
  /** Affine. */
  readonly bakes: (Float64Array | undefined)[] = [];
  readonly poses: (Pose | undefined)[] = [];
  environment = NO_MAP;
  /** `clearColor` as render targets hold it: premultiplied. */
  background: number;
  readonly riders: Rider[] = [];
  /** Goes up whenever a node's appearance changes. */
  appearanceStamp = 0;
  private liveMatrices: Float32Array | undefined = undefined;
  private keptFlatScene: FlatScene | undefined = undefined;

  /** @param clearColor RGBA bytes, as `packColor` makes them. */
  constructor(
    readonly index: number,
    public ambient: number,
    public clearColor: number,
    private readonly srgb: boolean,
  ) {
    this.background = premultiply(clearColor, srgb);
  }

  checkNode(name: string, node: number): number {
    if (this.tree.has(node)) return node;
    throw invalidArgument(name, node, `a live node of scene ${this.index}`);
  }

  addNode(
    parent: number | undefined,
    template?: Template,
    appearance: ResolvedAppearance = DEFAULT_APPEARANCE,
    bake?: Mat4,
  ): number {
    const baked = bake === undefined ? undefined : toAffine(checkNumbers('bake', bake, 16));
    const { end } = this.tree;
    const node = this.tree.add(parent === undefined ? NONE : this.checkNode('parent', parent));
    this.undo.record(this, this.undoAddNode, node, end);
    this.matrices = withRoom(this.matrices, this.tree.end * 16);
    this.liveMatrices = undefined;
    for (let i = 0; i < 16; i++) this.matrices[node * 16 + i] = i % 5 === 0 ? 1 : 0;
    this.templates[node] = template;
    this.appearances[node] = appearance;
    this.countTexture(appearance, 1);
    // Replays give every instance a bake, mostly one that would be multiplied in for nothing.
    this.bakes[node] = baked?.some((value, i) => value !== (i % 5 === 0 ? 1 : 0)) ? baked : undefined;
    this.poses[node] = undefined;
    this.keptFlatScene = undefined;
    if (template) template.instanceCount++;
    return node;
  }

  removeNode(root: number): void {
    this.checkNode('node', root);
    this.undo.forget();
    for (let i = this.riders.length; i-- > 0; )
      if (this.tree.isWithin(this.riders[i].node, root)) this.riders[i].dismount();
    const removed = this.tree.remove(root);
    for (const node of removed) this.release(node);
    this.lights.removeWithNodes(removed);
  }

  clear(): void {
    for (let i = this.riders.length; i-- > 0; ) this.riders[i].dismount();
    for (let node = 0; node < this.tree.end; node++) this.release(node);
    this.tree.clear();
    this.liveMatrices = undefined;
    this.lights.clear();
  }

  setTransformation(node: number, matrix: Mat4): void {
    const at = this.checkNode('node', node) * 16;
    checkNumbers('matrix', matrix, 16);
    const { matrices } = this;
    if (this.undo.transaction) this.undo.record(this, this.restoreMatrix, at, matrices.slice(at, at + 16));
    for (let i = 0; i < 16; i++) matrices[at + i] = matrix[i];
  }

  transformations(): Float32Array {
    this.liveMatrices ??= this.matrices.subarray(0, this.tree.end * 16);
    return this.liveMatrices;
  }

  /** Writes the affine transform from a node's space to the world's. */
  worldTransform(out: Float64Array, node: number): void {
    copyAffineFromFloats(out, 0, this.matrices, node * 16);
    for (let above = this.tree.parentOf(node); above !== NONE; above = this.tree.parentOf(above)) {
      copyAffineFromFloats(parentTransform, 0, this.matrices, above * 16);
      multiplyAffine(out, 0, parentTransform, 0, out, 0);
    }
  }

  setAppearance(node: number, appearance: ResolvedAppearance): void {
    const old = this.appearances[node];
    this.undo.record(this, this.setAppearance, node, old);
    if (!flattenAlike(appearance, old)) this.keptFlatScene = undefined;
    this.appearanceStamp++;
    if (appearance.texture !== old.texture) {
      this.countTexture(old, -1);
      this.countTexture(appearance, 1);
    }
    this.appearances[node] = appearance;
  }

  /** @param revision Of the library. */
  flatScene(revision: number): FlatScene {
    if (this.keptFlatScene?.revision !== revision) this.keptFlatScene = new FlatScene(this, revision);
    return this.keptFlatScene;
  }

  setPose(node: number, joints: Float32Array): void {
    const template = this.templates[this.checkNode('node', node)];
    const jointCount = template?.shape.rig?.jointCount;
    if (!template || !jointCount) {
      throw new ManyviewError('invalid-argument', `Node ${node} of scene ${this.index} has no skin to pose.`);
    }
    checkNumbers(`joints, 16 for each of ${jointCount},`, joints, jointCount * 16);
    const old = this.poses[node];
    const pose = old?.jointCount === jointCount && !this.undo.transaction ? old : new Pose(jointCount);
    this.undo.record(this, this.restorePose, node, old);
    pose.set(joints);
    this.poses[node] = pose;
  }

  setEnvironment(environment: Environment): void {
    const { ambient = this.ambient, clearColor } = checkObject('environment', environment);
    const { map = this.environment.map, mapIntensity, mapRotation, showMap, mapLighting } = environment;
    const next = {
      map: map === null ? null : checkString('map', map),
      mapIntensity: checkNonNegative('mapIntensity', mapIntensity ?? this.environment.mapIntensity),
      mapRotation: checkFinite('mapRotation', mapRotation ?? this.environment.mapRotation),
      showMap: checkBoolean('showMap', showMap ?? this.environment.showMap),
      mapLighting: checkBoolean('mapLighting', mapLighting ?? this.environment.mapLighting),
    };
    checkNonNegative('ambient', ambient);
    if (this.undo.transaction) this.undo.record(this, this.environmentRestorer(), undefined, undefined);
    if (clearColor !== undefined) this.clearColor = packColor('clearColor', clearColor);
    this.background = premultiply(this.clearColor, this.srgb);
    this.ambient = ambient;
    this.environment = next;
  }

  private undoAddNode(node: number, end: number): void {
    this.removeNode(node);
    this.tree.end = end;
    this.liveMatrices = undefined;
  }

  private restoreMatrix(at: number, matrix: Float32Array): void {
    this.matrices.set(matrix, at);
  }

  private restorePose(node: number, pose: Pose | undefined): void {
    this.poses[node] = pose;
  }

  private environmentRestorer(): () => void {
    const { ambient, clearColor, background, environment } = this;
    return () => Object.assign(this, { ambient, clearColor, background, environment });
  }

  private countTexture({ texture }: ResolvedAppearance, change: number): void {
    if (!texture) return;
    const count = (texture.users.get(this.index) ?? 0) + change;
    if (count > 0) texture.users.set(this.index, count);
    else texture.users.delete(this.index);
  }

  private release(node: number): void {
    const template = this.templates[node];
    if (template) template.instanceCount--;
    this.countTexture(this.appearances[node], -1);
    this.templates[node] = undefined;
    this.appearances[node] = DEFAULT_APPEARANCE;
    this.bakes[node] = undefined;
    this.poses[node] = undefined;
    this.keptFlatScene = undefined;
  }
}
