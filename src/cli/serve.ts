import { Command } from 'commander';

export function serveCommand(): Command {
  return new Command('serve')
    .summary('render for another program, such as the Python client')
    .description(
      'Render for another program, over a binary protocol on standard input and output. It opens no port, and ends ' +
        'when its input does. The Python client, python/manyview.py in this package, starts it by itself.',
    )
    .action(async () => {
      const { serveStandardStreams } = await import('./serve/standard-streams.js');
      await serveStandardStreams();
    });
}
