import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { background, type Task } from '../contenders/contender.js';
import { tilesToAtlas } from '../contenders/manyview.js';
import { createSimulation } from '../contenders/simulation.js';
import { root } from '../support/paths.js';
import { createSetup, posesOf } from './setup.js';

export interface TimedFrame {
  milliseconds: number;
  /** Summed over all threads. */
  processorMilliseconds: number;
  atlas: Uint8Array;
}

/** A renderer that times its own frames. */
export interface Peer {
  description: string;
  draw(frame: number): Promise<TimedFrame>;
  close(): void;
}

/** MuJoCo clears to black, which ambient light keeps every surface from being. */
function withBackground(rgb: Uint8Array): Uint8Array {
  const rgba = new Uint8Array((rgb.length / 3) * 4).fill(255);
  const clear = background.map((value) => 255 * value);
  for (let pixel = 0; pixel < rgb.length / 3; pixel++) {
    const color = rgb.subarray(3 * pixel, 3 * pixel + 3);
    rgba.set(color.some(Boolean) ? color : clear, 4 * pixel);
  }
  return rgba;
}

/** Starts one of the renderers in this folder, or says why it cannot run. */
export async function startPeer(python: string, kind: 'warp' | 'opengl', task: Task): Promise<Peer | string> {
  const { scenes, simulate } = createSimulation(task);
  const setup = await createSetup(task);
  // MuJoCo's default needs a display, and EGL does not.
  const env = process.platform === 'linux' ? { MUJOCO_GL: 'egl', ...process.env } : process.env;
  const child = spawn(python, ['-B', join(root, 'bench/mujoco/serve.py'), kind], {
    env,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  try {
    await once(child, 'spawn');
  } catch (error) {
    return `${python} did not start (${error})`;
  }
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  async function ask<Answer>(question: unknown): Promise<Answer> {
    child.stdin.write(`${JSON.stringify(question)}\n`);
    const { done, value } = await answers.next();
    if (done) throw new Error(`The ${kind} peer ended early.`);
    return JSON.parse(value);
  }

  const { description, failure } = await ask<{ description: string; failure?: string }>(setup);
  if (failure) return failure;
  return {
    description,
    async draw(frame) {
      simulate(frame);
      const { rgb, ...times } = await ask<Omit<TimedFrame, 'atlas'> & { rgb: string }>({ poses: scenes.map(posesOf) });
      return { ...times, atlas: tilesToAtlas(withBackground(Buffer.from(rgb, 'base64')), task) };
    },
    close: () => child.stdin.end(),
  };
}
