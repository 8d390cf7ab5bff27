import { Command } from 'commander';
import type { Shading } from '../index.js';
import { shadingOption } from './shared/options.js';
import { printError } from './shared/terminal.js';

export function infoCommand(): Command {
  return new Command('info')
    .summary('describe models and recordings')
    .description(
      "List a model's templates, triangles, textures and batches, or a recording's contents and missing assets.",
    )
    .argument('<files...>', 'models, as paths or URLs, or gfx-replay recordings')
    .option(
      '--assets <folder>',
      "for recordings, the folder where Habitat ran (default: this one, else the recording's)",
    )
    .addOption(shadingOption('pbr'))
    .action(async (files: string[], options: { assets?: string; shading: Shading }) => {
      const [{ ModelInspector }, { describeRecording, isRecording }] = await Promise.all([
        import('./info/model-inspector.js'),
        import('./replay/describe.js'),
      ]);
      const inspector = new ModelInspector(options.shading);
      let gap = '';
      for (const file of files) {
        try {
          const text = (await isRecording(file))
            ? await describeRecording(file, options)
            : await inspector.describe(file);
          console.log(gap + text);
          gap = '\n';
        } catch (error) {
          // One bad file says nothing about the others.
          printError(error);
          process.exitCode = 1;
        }
      }
      inspector.destroy();
    });
}
