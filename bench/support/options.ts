import { resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';

export interface Options {
  rounds?: number;
  contenders?: string[];
  baseline?: string;
  quick?: boolean;
  memory: boolean;
  build: boolean;
  writeDocs?: boolean;
}

function parseRounds(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 up.');
  return Number(text);
}

/** Each suite is a script that gets the flags that the command got. */
export function createCommand(): Command {
  return new Command('npm run bench --')
    .argument('[suites...]', 'the suites to run')
    .option('-r, --rounds <count>', 'turns for each contender', parseRounds)
    .option('-c, --contenders <names>', 'these in place of the usual ones, with commas between', (text) =>
      text.split(','),
    )
    .option('-b, --baseline <dir>', 'another built checkout, for the targets against it', (dir) => resolve(dir))
    .option('--quick', 'fewer scenes and frames: shows that it works, not how fast')
    .option('--no-memory', 'skip peak memory, which takes a fresh browser for each contender')
    .option('--no-build', 'use dist/ as it is')
    .option(
      '--write-docs',
      'write the figures of the README and docs/performance.md from the saved results; runs only suites named',
    );
}

export function suiteOptions(): Options & { suite: string } {
  const command = createCommand().parse();
  return { ...command.opts<Options>(), suite: command.args[0] };
}
