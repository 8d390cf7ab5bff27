import { mkdir, realpath, stat } from 'node:fs/promises';
import { ManyviewError, messageOf } from '../../api/errors.js';
import { createRenderer, type Warning } from '../../node/index.js';
import { counted, printable, printError, printWarning } from '../shared/terminal.js';
import { findInputs } from './inputs.js';
import { type Job, planJob, runJob } from './job.js';
import { withLens } from './lens.js';
import { Lockstep } from './lockstep.js';
import type { ReplayFlags, ReplayOptions } from './options.js';
import { Progress } from './progress.js';
import { aboutRecording } from './recording.js';
import { requireFfmpeg } from './video.js';

/** Renders what is unfinished and prints a summary. Returns whether every recording succeeded. */
export async function replay(paths: string[], flags: ReplayFlags): Promise<boolean> {
  const given = await withLens(flags);
  await checkOptions(given);
  const inputs = await findInputs(paths, given.shard);
  const options = { ...given, out: await makeFolder(given.out) };
  const jobs: Job[] = [];
  for (const input of inputs) {
    const job = await planJob(input, options);
    if (job.products.length > 0) jobs.push(job);
  }

  const { failed, frames } = jobs.length > 0 ? await runJobs(jobs, options) : { failed: [], frames: 0 };
  const summary =
    `${counted(jobs.length - failed.length, 'recording')} rendered to ${given.out} (${counted(frames, 'frame')}), ` +
    `${inputs.length - jobs.length} already done, ${failed.length} failed`;
  console.log([summary, ...failed.map(({ input }) => `  failed: ${input.path}`)].map(printable).join('\n'));
  return failed.length === 0;
}

/** Each scene takes the next job when its own ends. */
async function runJobs(jobs: Job[], options: ReplayOptions): Promise<{ failed: Job[]; frames: number }> {
  const { tileSize, outputs, shading, colorSpace, samples, lodError, lens } = options;
  const sceneCount = Math.min(options.sceneCount, jobs.length);
  let progress: Progress | undefined;
  const onWarning = (warning: Warning): void => {
    progress?.makeRoom();
    printWarning(warning);
  };
  const sensor = { tileSize, outputs, shading, colorSpace, samples, lodError, lens };
  const renderer = await createRenderer({ ...sensor, sceneCount, onWarning });
  try {
    for (const file of options.composite) await renderer.addFile(file);
    const bar = new Progress(jobs.length);
    progress = bar;
    const lockstep = new Lockstep(renderer, sceneCount);
    const queue = jobs.values();
    const failed = new Set<Job>();
    const runLane = async (scene: number): Promise<void> => {
      for (const job of queue) {
        try {
          await runJob(job, { renderer, lockstep, scene, onFrame: (share) => bar.addFrame(job, share) }, options);
        } catch (error) {
          failed.add(job);
          bar.makeRoom();
          printError(aboutRecording(job.input.path, error));
        }
        bar.end(job);
      }
      lockstep.leave();
    };
    await Promise.all(Array.from({ length: sceneCount }, (_, scene) => runLane(scene)));
    return { failed: jobs.filter((job) => failed.has(job)), frames: bar.frames };
  } finally {
    progress?.stop();
    renderer.destroy();
  }
}

async function checkOptions({ out, assets, format, outputs }: ReplayOptions): Promise<void> {
  const extension = /\.(png|npy|mp4)$/i.exec(out)?.[1].toLowerCase();
  if (extension && !(await isFolder(out))) {
    throw new ManyviewError(
      'invalid-argument',
      `-o "${out}" looks like a file, but each recording gets a folder in it. Give a folder, and --format ${extension}.`,
    );
  }
  if (assets !== undefined && !(await isFolder(assets))) {
    throw new ManyviewError('file-not-found', `--assets "${assets}" is no folder. Give the one where Habitat ran.`);
  }
  if (format === 'mp4' && outputs.includes('color')) requireFfmpeg();
}

async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

async function makeFolder(path: string): Promise<string> {
  await mkdir(path, { recursive: true }).catch((cause) => {
    throw new ManyviewError('write-failed', `Cannot make the folder "${path}" (${messageOf(cause)}). Choose another.`);
  });
  return realpath(path);
}
