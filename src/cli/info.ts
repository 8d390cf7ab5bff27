import { Command } from 'commander';
import type { InfoOptions } from './info/describe-files.js';
import { assetsOption, datasetOption, sceneOption, shadingOption } from './shared/options.js';

export function infoCommand(): Command {
  return new Command('info')
    .summary('describe models, robots, datasets and recordings')
    .description(
      "List a model's templates, a robot's links and joints, or what a dataset or a recording holds and lacks.",
    )
    .argument('<files...>', 'models, URDFs, Habitat datasets or scene instances, gfx-replay recordings, or folders')
    .addOption(sceneOption('describe this scene of a dataset, part by part'))
    .addOption(datasetOption())
    .addOption(assetsOption())
    .addOption(shadingOption('pbr'))
    .action(async (files: string[], options: InfoOptions) => {
      const { describeFiles } = await import('./info/describe-files.js');
      if (!(await describeFiles(files, options))) process.exitCode = 1;
    });
}
