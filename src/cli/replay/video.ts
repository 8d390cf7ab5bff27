import { spawn, spawnSync } from 'node:child_process';
import { ManyviewError } from '../../api/errors.js';
import type { Footage, Writer } from './writers.js';

export function requireFfmpeg(): void {
  if (!spawnSync('ffmpeg', ['-version'], { stdio: 'ignore' }).error) return;
  throw new ManyviewError('write-failed', 'MP4 needs ffmpeg, which is not on PATH. Install it, or use --format png.');
}

/** Pipes frames to ffmpeg, which takes H.264 where its build has an encoder for it. */
export async function openVideo(path: string, { width, height, fps }: Footage): Promise<Writer> {
  const input = `-f rawvideo -pixel_format rgba -video_size ${width}x${height} -framerate ${fps} -i pipe:0`;
  // Players want 4:2:0, which wants even sides, and they guess at a colour matrix that is not stated.
  const picture = '-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709 -pix_fmt yuv420p -colorspace bt709';
  const flags = `-loglevel error ${input} ${picture} -movflags +faststart -f mp4`.split(' ');
  const ffmpeg = spawn('ffmpeg', [...flags, `file:${path}`], { stdio: ['pipe', 'ignore', 'pipe'] });

  let complaints = '';
  const complain = (text: unknown): void => {
    complaints = `${complaints}${text}`.slice(-1000);
  };
  ffmpeg.stderr.on('data', complain);
  ffmpeg.on('error', complain);
  // A broken pipe also reaches the callback of the write that met it.
  ffmpeg.stdin.on('error', () => {});
  const exited = new Promise<number | string | null>((settle) => {
    ffmpeg.on('close', (code, signal) => settle(code ?? signal));
  });
  const failure = async (): Promise<ManyviewError> =>
    new ManyviewError('write-failed', `ffmpeg ended with ${await exited}: ${complaints.trim()}\nTry --format png.`);

  return {
    async write(tile) {
      if (await new Promise((settle) => ffmpeg.stdin.write(tile, settle))) throw await failure();
    },
    async finish() {
      ffmpeg.stdin.end();
      if ((await exited) !== 0) throw await failure();
    },
    async abandon() {
      ffmpeg.kill('SIGKILL');
      await exited;
    },
  };
}
