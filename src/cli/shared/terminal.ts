import { ManyviewError, messageOf } from '../../api/errors.js';
import type { Warning } from '../../index.js';

// Control characters drive a terminal; the others break a line or reorder the text around them.
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** One line that a terminal shows and does not obey, for names that come from users and their files. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Suits `RendererOptions.onWarning`. */
export function printWarning(warning: Pick<Warning, 'message'>): void {
  printLabelled('warning', warning.message);
}

/** Bad input gets its message alone. Anything else is our fault, and keeps its stack for the bug report. */
export function printError(error: unknown): void {
  const isBug = error instanceof Error && !(error instanceof ManyviewError) && !('syscall' in error);
  printLabelled('error', (isBug && error.stack) || messageOf(error));
}

/** Has a list of missing files end with the command's flags, in place of the library's options. */
export function withFlags(error: unknown): unknown {
  if (!(error instanceof ManyviewError && error.code === 'missing-assets')) return error;
  const message = error.message.replace(/.*$/, (remedy) =>
    remedy
      .replace('assetRoot', '--assets')
      .replace("missingAssets to 'skip' or 'placeholder'", '--missing-assets to skip or placeholder'),
  );
  return new ManyviewError(error.code, message, { cause: error });
}

function printLabelled(label: string, message: string): void {
  // Further lines, such as a list of missing files, are indented so that none can pass for a message of its own.
  process.stderr.write(`${label}: ${message.split('\n').map(printable).join('\n  ')}\n`);
}

/** "1 scene", "1,024 scenes". */
export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? noun : plural}`;
}
