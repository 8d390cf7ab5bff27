#!/usr/bin/env node
import { Command } from 'commander';
import { infoCommand } from './info.js';
import { renderCommand } from './render.js';
import { replayCommand } from './replay.js';
import { serveCommand } from './serve.js';
import { packageVersion } from './shared/package.js';
import { printError } from './shared/terminal.js';
import { viewCommand } from './view.js';

// A command's module holds its options alone and imports its work when it runs, so that --help stays quick.
const commands: Command[] = [renderCommand(), infoCommand(), replayCommand(), viewCommand(), serveCommand()];

const program = new Command('manyview')
  .description('Draw many glTF scenes at once on WebGPU, one picture each.')
  .version(packageVersion());
for (const command of commands) program.addCommand(command);

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') printError(error);
  process.exit(error.code === 'EPIPE' ? undefined : 1);
});

try {
  await program.parseAsync();
} catch (error) {
  printError(error);
  process.exitCode = 1;
}
