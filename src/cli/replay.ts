import { Command, Option } from 'commander';
import { parseKeyframeRange, parseShard, type ReplayFlags } from './replay/options.js';
import {
  assetsOption,
  decimal,
  lodErrorOption,
  missingAssetsOption,
  outputsOption,
  samplesOption,
  sceneCountOption,
  shadingOption,
  tileSizeOption,
} from './shared/options.js';

const EXAMPLES = `
Each recording gets a folder in the output folder. A second run does only what is unfinished or out of date.

Examples:
  manyview replay episode.json.gz --assets ~/habitat-lab -o out --format mp4
  manyview replay episode.json.gz --missing-assets placeholder -o out --keyframes 0:100:10
  manyview replay episode.json.gz -o out --camera rgb --lens equirectangular --tile-size 1024x512
  manyview replay recordings/ -o out --camera sensor_rgb --format npy --outputs color,depth --shard 3/16`;

export function replayCommand(): Command {
  return new Command('replay')
    .summary("render Habitat-Sim's recordings to files")
    .description("Render Habitat-Sim's gfx-replay recordings, many at a time.")
    .argument('<files...>', 'recordings, gzipped or not, or folders of them')
    .requiredOption('-o, --out <folder>', 'where to write')
    .addOption(assetsOption())
    .addOption(
      new Option('--composite <file>', "a file whose root nodes are named as the recordings' paths; may be repeated")
        .argParser((file, files: string[]) => [...files, file])
        .default([], 'none'),
    )
    .addOption(missingAssetsOption('what to do about files that are not found'))
    .addOption(
      new Option('--format <format>', 'of colour; other outputs are always npy')
        .choices(['png', 'npy', 'mp4'])
        .default('png'),
    )
    .addOption(outputsOption())
    .addOption(
      new Option('--keyframes <start:end:step>', 'which to draw: from 0, without the end; any part may be left out')
        .argParser(parseKeyframeRange)
        .default({ start: 0, step: 1 }, 'all'),
    )
    .option('--camera <name>', 'a user transform to look through (default: an overview)')
    .option(
      '--lens <lens>',
      'fisheye, double-sphere, equirectangular, or a lens as JSON or in a file (default: a pinhole)',
    )
    .option(
      '--fov <degrees>',
      "the camera's horizontal field of view (default: 90, or 180 for a fisheye)",
      decimal(1, 360),
    )
    .option('--fps <rate>', "a video's frames a second", decimal(0.01, 1000), 30)
    .addOption(tileSizeOption([640, 480]))
    .addOption(sceneCountOption('how many recordings to draw at once').default(16))
    .addOption(shadingOption('lambert'))
    .addOption(
      new Option('--color-space <space>', 'passthrough converts nothing, as Habitat does')
        .choices(['srgb', 'passthrough'])
        .default('srgb'),
    )
    .addOption(samplesOption(1))
    .addOption(lodErrorOption())
    .option('--shard <I/N>', 'do only part I of N; count from 0 or from 1', parseShard)
    .addHelpText('after', EXAMPLES)
    .action(async (files: string[], options: ReplayFlags) => {
      const { replay } = await import('./replay/run.js');
      if (!(await replay(files, options))) process.exitCode = 1;
    });
}
