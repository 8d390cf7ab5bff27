import { Command } from 'commander';
import { assetsOption, datasetOption, sceneOption, wholeNumber } from './shared/options.js';
import type { ViewOptions } from './view/server.js';

export function viewCommand(): Command {
  return new Command('view')
    .summary('show models, robots, datasets and recordings in a browser')
    .description('Show models, robots, datasets and recordings in a browser, and reload them when they change.')
    .argument('[files...]', 'what render takes, or gfx-replay recordings; more can be dropped on the page')
    .option('--port <port>', 'on 127.0.0.1; 0 takes any free one (default: 7310, if it is free)', wholeNumber(0, 65535))
    .addOption(sceneOption('show this scene of a dataset (default: its first; the page offers the others)'))
    .addOption(datasetOption())
    .addOption(assetsOption())
    .action(async (files: string[], options: ViewOptions) => {
      const { serveViewer } = await import('./view/server.js');
      const { url, close } = await serveViewer(files, options);
      console.log(`The viewer is at ${url}\nPress Ctrl+C to stop.`);
      for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, close);
    });
}
