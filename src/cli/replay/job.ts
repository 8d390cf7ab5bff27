import { resolve } from 'node:path';
import { ManyviewError } from '../../api/errors.js';
import type { Renderer } from '../../index.js';
import { Player } from '../../replay/index.js';
import { overviewCamera, recordedCamera } from './camera.js';
import { Destination } from './destination.js';
import type { Input } from './inputs.js';
import type { Lockstep } from './lockstep.js';
import type { KeyframeRange, ReplayOptions } from './options.js';
import { type Product, productsOf } from './products.js';
import { publish, type Shot } from './publish.js';
import { defaultAssetRoot, readRecording } from './recording.js';

/** What is left to do for one recording. */
export interface Job {
  input: Input;
  products: Product[];
  /** The folder that an earlier run gave this recording. */
  destination?: Destination;
}

/** Where a job is drawn. */
interface Lane {
  renderer: Renderer;
  lockstep: Lockstep;
  scene: number;
  /** Called after each frame, with the share of the job that it was. */
  onFrame(share: number): void;
}

export async function planJob(input: Input, options: ReplayOptions): Promise<Job> {
  const destination = await Destination.find(options.out, input);
  const products = await productsOf(input.path, options);
  return { input, destination, products: products.filter(({ name, recipe }) => !destination?.has(name, recipe)) };
}

export async function runJob(job: Job, lane: Lane, options: ReplayOptions): Promise<void> {
  const { renderer, lockstep, scene } = lane;
  const { camera, missingAssets, fps, tileSize } = options;
  const keyframes = await readRecording(job.input.path);
  const indices = indicesIn(options.keyframes, keyframes.length);
  const assetRoot = resolve(options.assets ?? defaultAssetRoot(job.input.path, keyframes));
  const semanticMeshes = job.products.some(({ output }) => output === 'semanticId');
  const player = new Player(renderer, scene, { assetRoot, missingAssets, semanticMeshes, defaultLighting: true });
  try {
    player.append(keyframes);
    const aim =
      camera === undefined ? await overviewCamera(player, options) : recordedCamera(player, keyframes, camera, options);
    async function* shots(): AsyncGenerator<Shot> {
      for (const keyframe of indices) {
        await aim(keyframe);
        yield { keyframe, scene, frame: await lockstep.frame(scene) };
        lane.onFrame(1 / indices.length);
      }
    }
    const destination = job.destination ?? (await Destination.claim(options.out, job.input));
    const footage = { width: tileSize[0], height: tileSize[1], frameCount: indices.length, fps };
    await publish(destination, job.products, footage, shots());
  } finally {
    player.close();
  }
}

function indicesIn({ start, end = Infinity, step }: KeyframeRange, count: number): number[] {
  if (count === 0) throw new ManyviewError('invalid-replay', 'The recording has no keyframes. Record again.');
  if (start >= count) {
    throw new ManyviewError(
      'invalid-argument',
      `--keyframes starts at ${start}, but the recording's last is ${count - 1}. Start earlier.`,
    );
  }
  return Array.from({ length: Math.ceil((Math.min(end, count) - start) / step) }, (_, frame) => start + frame * step);
}
