import { checkObject } from './checks.js';
import type { Warning } from './types.js';

export type Warn = (warning: Warning) => void;

/** Checks that options are an object, warns of each member that is not known, and returns them. */
export type OptionsCheck<T> = <Given extends T>(options: Given, warn: Warn) => Given;

type KeysOfAny<T> = T extends unknown ? keyof T : never;

/** An option's name maps to 1, or to what other libraries call it, separated by spaces. */
export type OptionNames<T> = Record<KeysOfAny<T>, 1 | string>;

/**
 * Makes the check for one kind of options. It costs a look-up for each member given, so hot paths can afford it.
 * @param noun Names the options object in messages, as in "appearance has no member …".
 */
export function optionsCheck<T>(noun: string, names: OptionNames<T>): OptionsCheck<T> {
  const known = new Set(Object.keys(names));
  const warnings = new Map<string, Warning>();
  return (options, warn) => {
    for (const key in checkObject(noun, options)) {
      if (known.has(key) || options[key] === undefined) continue;
      const warning = warnings.get(key) ?? {
        code: 'unknown-option',
        message: `"${key}" in ${noun} is unknown, and ignored. The nearest name is "${nearestName(key, names)}".`,
      };
      warnings.set(key, warning);
      warn(warning);
    }
    return options;
  };
}

const printed = new WeakSet<Warning>();

/** Prints a warning once, for functions that have no renderer to warn through. */
export function warnOnConsole(warning: Warning): void {
  if (!printed.has(warning)) console.warn(`manyview: ${warning.message}`);
  printed.add(warning);
}

function nearestName(key: string, names: Record<string, 1 | string>): string {
  const given = key.toLowerCase();
  const scored = Object.entries(names).flatMap(([name, aliases]) =>
    [name, ...(aliases === 1 ? [] : aliases.split(' '))].map((spelling) => {
      const known = spelling.toLowerCase();
      // "castShadow" is far from "shadow" by its letters, but holds it whole.
      const weight = given.includes(known) || known.includes(given) ? 0.4 : 1;
      return { name, distance: (weight * editDistance(given, known)) / Math.max(given.length, known.length) };
    }),
  );
  return scored.reduce((best, each) => (each.distance < best.distance ? each : best)).name;
}

/** Levenshtein's distance. */
function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}
