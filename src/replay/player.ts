import { ManyviewError } from '../api/errors.js';
import type { Bounds, Mat4, Renderer } from '../api/types.js';
import { overviewOf } from '../habitat/common/bounds.js';
import { rigidMatrix } from '../habitat/common/transforms.js';
import { Assets } from './assets.js';
import type { Keyframe } from './keyframe.js';
import { Lighting } from './lighting.js';
import { checkOptions, type PlayerOptions } from './options.js';
import { pathsDrawn, pathsLeft } from './paths-drawn.js';
import { checkKeyframe } from './schema.js';
import { Stage } from './stage.js';
import { World } from './world.js';

/**
 * Plays Habitat-Sim's gfx-replay keyframes in one scene of a renderer. Calls to `seek` and `apply` settle in the
 * order made, and each changes the scene in one step, once its files are loaded.
 */
export class Player {
  private readonly renderer: Renderer;
  private readonly scene: number;
  private readonly assets: Assets;
  private readonly stage: Stage;
  private readonly lighting: Lighting;
  private keyframes: Keyframe[] = [];
  private checkedCount = 0;
  private streamedCount = 0;
  private index = -1;
  private world = new World();
  /** Whether `apply` has put something in the world that the appended keyframes lack. */
  private diverged = false;
  private lastCall: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(renderer: Renderer, scene: number, options: PlayerOptions = {}) {
    checkOptions(options, (warning) => renderer.warn(warning));
    // Throws now, and not at the first seek, for a scene that the renderer lacks.
    renderer.sceneStats(scene);
    this.renderer = renderer;
    this.scene = scene;
    this.assets = new Assets(renderer, { ...options });
    this.stage = new Stage(renderer, scene, this.assets);
    this.lighting = new Lighting(renderer, scene, options.defaultLighting ?? false);
  }

  /** How many keyframes have been appended. */
  get keyframeCount(): number {
    return this.keyframes.length;
  }

  /** Where `seek` last arrived; -1 before the first keyframe. */
  get keyframeIndex(): number {
    return this.index;
  }

  /** Keeps the keyframes themselves, so that players can share them: don't change them afterwards. */
  append(keyframes: readonly Keyframe[]): void {
    this.checkOpen();
    if (!Array.isArray(keyframes)) {
      throw new ManyviewError('invalid-argument', 'append takes an array of keyframes. Await parseReplay for one.');
    }
    for (const keyframe of keyframes) this.keyframes.push(keyframe);
  }

  /** Shows an appended keyframe, or none for -1. It stops before a malformed one, and rejects. */
  async seek(index: number): Promise<void> {
    this.checkOpen();
    if (!Number.isInteger(index) || index < -1 || index >= this.keyframeCount) {
      throw new ManyviewError(
        'invalid-argument',
        `seek: there is no keyframe ${index}. Give an integer from -1 to ${this.keyframeCount - 1}, or append more.`,
      );
    }
    return this.inTurn(async () => {
      const malformed = this.checkUpTo(index);
      await this.goTo(Math.min(index, this.checkedCount - 1));
      if (malformed) throw malformed;
    });
  }

  /** Adds a live stream's keyframe to what is shown, and keeps no history of it. */
  async apply(keyframe: Keyframe): Promise<void> {
    this.checkOpen();
    let step: () => Promise<void>;
    try {
      checkKeyframe(keyframe, this.streamedCount++);
      // The caller may fill the same object again before this one's turn comes.
      const copy = structuredClone(keyframe);
      step = () =>
        this.play([copy], () => {
          this.diverged = true;
        });
    } catch (error) {
      step = () => Promise.reject(error);
    }
    return this.inTurn(step);
  }

  /** The renderer's node for an instance; `undefined` for one that is deleted or skipped. */
  node(instanceKey: number): number | undefined {
    const instance = this.world.instances.get(instanceKey);
    return instance && this.stage.node(instance.slot);
  }

  /** The keys of the instances in the keyframe shown. */
  instanceKeys(): number[] {
    return [...this.world.instances.keys()];
  }

  /** The simulation's id of the object that an instance shows. Recordings have it since Habitat-Sim 0.3.2. */
  objectId(instanceKey: number): number | undefined {
    return this.world.instances.get(instanceKey)?.objectId;
  }

  /** A named transform, from its own space to the world's, if the keyframe shown has it. For a camera, invert it to get the view. */
  userTransform(name: string): Float32Array | undefined {
    const transform = this.world.userTransforms.findLast((entry) => entry.name === name)?.transform;
    return transform && rigidMatrix(new Float32Array(16), transform.translation, transform.rotation);
  }

  /** What to frame for an overview: the instances shown, less any strays far from the rest. */
  overviewBounds(): Bounds | undefined {
    return overviewOf(this.stage.boxes());
  }

  /** The renderer's `updateCamera` for this scene, which also carries along the lights recorded in camera space. */
  updateCamera(projection: Mat4 | null, view: Mat4): void {
    this.checkOpen();
    this.renderer.updateCamera(this.scene, projection, view);
    this.lighting.follow(view);
  }

  /** Removes the player's nodes and lights. Calls that have not settled reject. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.assets.stop();
    this.keyframes = [];
    this.index = -1;
    this.world = new World();
    try {
      this.stage.show(this.world);
      this.lighting.clear();
    } catch (error) {
      // The renderer was destroyed or the scene cleared, and nothing is left to remove.
      if (!(error instanceof ManyviewError)) throw error;
    }
  }

  private inTurn(step: () => Promise<void>): Promise<void> {
    const call = this.lastCall.then(() => {
      this.checkOpen();
      return step();
    });
    this.lastCall = call.catch(() => {});
    return call;
  }

  /** Returns the error of the first malformed keyframe up to `index`, if there is one. */
  private checkUpTo(index: number): unknown {
    try {
      for (; this.checkedCount <= index; this.checkedCount++) {
        checkKeyframe(this.keyframes[this.checkedCount], this.checkedCount);
      }
      return undefined;
    } catch (error) {
      return error;
    }
  }

  private goTo(index: number): Promise<void> {
    const restart = index < this.index || this.diverged;
    return this.play(this.keyframes.slice(restart ? 0 : this.index + 1, index + 1), () => {
      if (restart) this.world = new World();
      this.index = index;
      this.diverged = false;
    });
  }

  /** Calls `commit` once nothing can fail any more, just before the keyframes take effect. */
  private play(keyframes: Keyframe[], commit: () => void): Promise<void> {
    const allModels = (): Set<string> => {
      this.checkUpTo(this.keyframeCount - 1);
      return pathsDrawn(this.keyframes.slice(0, this.checkedCount)).models;
    };
    return this.assets.provide(pathsLeft(keyframes), allModels, () => {
      this.checkOpen();
      commit();
      for (const keyframe of keyframes) this.world.advance(keyframe);
      this.stage.show(this.world);
      this.lighting.show(this.world.lights);
    });
  }

  private checkOpen(): void {
    if (this.closed) throw new ManyviewError('destroyed', 'This player is closed. Make a new one.');
  }
}
