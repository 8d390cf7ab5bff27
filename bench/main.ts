import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { catalog } from './catalog.js';
import { contenderNames } from './page/job.js';
import { writeDocs } from './publish/docs.js';
import { holds, verdictTable } from './support/figures.js';
import { createCommand, type Options } from './support/options.js';
import { root } from './support/paths.js';
import { printTable, quick, resultsPath, savedResults } from './support/report.js';

const suiteNames = Object.keys(catalog);
const suiteHelp = suiteNames.map((name) => `  ${name.padEnd(15)}${catalog[name].summary}`).join('\n');
const command = createCommand()
  .description('Measures the built package. The exit code is 1 where a target is missed or a suite fails.')
  .addHelpText(
    'after',
    `\nSuites (default: all):\n${suiteHelp}\n\nContenders in the browser: ${contenderNames.join(', ')}`,
  )
  .parse();
const options = command.opts<Options>();

const secondsSince = (start: number): number => Math.round((performance.now() - start) / 1000);

function checkNames(kind: string, given: string[], known: string[]): void {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined) command.error(`error: there is no ${kind} "${unknown}". Choose from ${known.join(', ')}.`);
}

function checkOptions(): void {
  checkNames('suite', command.args, suiteNames);
  checkNames('contender', options.contenders ?? [], contenderNames);
  if (options.baseline && !existsSync(join(options.baseline, 'dist/index.js'))) {
    command.error(`error: ${options.baseline} has no dist/index.js. Run npm ci there first.`);
  }
  if (options.writeDocs && quick) command.error('error: quick figures are not fit for the docs. Leave out --quick.');
}

/** Returns what went wrong, other than a missed target. */
function runSuite(name: string): string | undefined {
  const { script, lacks } = catalog[name];
  const lacking = lacks?.();
  if (lacking) return `skipped: it needs ${lacking}`;
  const flags = [
    ...(options.rounds ? ['--rounds', String(options.rounds)] : []),
    ...(options.contenders ? ['--contenders', options.contenders.join()] : []),
    ...(options.baseline ? ['--baseline', options.baseline] : []),
    ...(options.memory ? [] : ['--no-memory']),
    ...(quick ? ['--quick'] : []),
  ];
  const start = performance.now();
  const before = savedResults()[name]?.date;
  const node = ['--expose-gc', '--import', 'tsx'];
  const { status, signal } = spawnSync(process.execPath, [...node, join('bench', script), name, ...flags], {
    cwd: root,
    stdio: 'inherit',
  });
  console.log(`\n  ${name} took ${secondsSince(start)} s.`);
  const result = savedResults()[name];
  if (result?.date === before) return status === 0 ? 'skipped' : `failed (${signal ?? `exit code ${status}`})`;
  return status !== 0 && result.figures.every(holds) ? `failed (${signal ?? `exit code ${status}`})` : undefined;
}

function runSuites(names: string[]): void {
  if (options.build && spawnSync('npm run --silent build', { cwd: root, stdio: 'inherit', shell: true }).status !== 0) {
    command.error('error: the build failed.');
  }
  const start = performance.now();
  const troubles = names.map(runSuite);

  const results = savedResults();
  const targets = names
    .filter((_, index) => !troubles[index])
    .flatMap((suite) => results[suite].figures.map((figure) => ({ ...figure, name: `${suite}: ${figure.name}` })))
    .filter(({ atLeast, atMost }) => atLeast !== undefined || atMost !== undefined);
  const missed = targets.filter((figure) => !holds(figure));
  console.log(
    `\n${targets.length - missed.length} of ${targets.length} targets hold, after ${secondsSince(start)} s. See ${relative(root, resultsPath)}.`,
  );
  if (missed.length > 0 && names.length > 1) printTable(verdictTable(missed));
  for (const [index, trouble] of troubles.entries()) if (trouble) console.log(`${names[index]} ${trouble}`);
  if (!options.baseline) console.log('Targets against another build are measured only with --baseline.');
  if (missed.length > 0 || troubles.some((trouble) => trouble?.startsWith('failed'))) process.exitCode = 1;
}

checkOptions();
if (command.args.length > 0) runSuites(command.args);
else if (!options.writeDocs) runSuites(suiteNames);
if (options.writeDocs) writeDocs(savedResults());
