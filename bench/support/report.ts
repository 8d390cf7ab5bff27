import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { holds, type Result, type Table, tableCells, verdictTable } from './figures.js';
import { output } from './paths.js';
import { progress } from './progress.js';

/** Fewer scenes and frames: enough to see that a benchmark works, too few to quote. */
export const quick = process.argv.includes('--quick');

export interface SavedResult extends Result {
  machine: string;
  date: string;
}

// A quick run never takes the place of a full one.
export const resultsPath = join(output, quick ? 'results-quick.json' : 'results.json');

/** The latest result of each suite. */
export function savedResults(): Record<string, SavedResult> {
  return existsSync(resultsPath) ? JSON.parse(readFileSync(resultsPath, 'utf8')) : {};
}

/** Prints a suite's result and saves it. A missed target makes the exit code 1. */
export function report(suite: string, result: Result): void {
  progress();
  console.log(`\n${suite}: ${result.title}${quick ? ' (quick)' : ''}`);
  if (result.adapter) console.log(`adapter: ${result.adapter}`);
  if (result.table) printTable(result.table);
  if (result.figures.length > 0) printTable(verdictTable(result.figures));
  for (const omission of result.omissions ?? []) console.log(`\n  Not measured: ${omission}`);
  if (!result.figures.every(holds)) process.exitCode = 1;

  const machine = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, Node ${process.versions.node}`;
  const results = { ...savedResults(), [suite]: { ...result, machine, date: new Date().toISOString() } };
  const draft = `${resultsPath}.${process.pid}`;
  mkdirSync(output, { recursive: true });
  writeFileSync(draft, `${JSON.stringify(results, null, 2)}\n`);
  renameSync(draft, resultsPath);
}

export function printTable(table: Table): void {
  const cells = tableCells(table);
  const widths = table.columns.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  console.log();
  for (const row of cells) {
    const padded = row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column])));
    console.log(`  ${padded.join('   ')}`.trimEnd());
  }
}
