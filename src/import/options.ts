import { ManyviewError, quote } from '../api/errors.js';
import type { FileOptions } from '../api/types.js';

const optionTypes: Partial<Record<keyof FileOptions, string>> = {
  whole: 'boolean',
  name: 'string',
  prefix: 'string',
  replace: 'boolean',
  generateMipmaps: 'boolean',
  keepUpAxis: 'boolean',
  resolve: 'function',
  signal: 'AbortSignal',
  onProgress: 'function',
};

export function checkOptions(options: FileOptions): void {
  const refuse = (text: string): never => {
    throw new ManyviewError('invalid-argument', `addFile: ${text}.`);
  };
  if (typeof options !== 'object' || options === null) refuse(`options must be an object, not ${quote(options)}`);
  for (const [key, type] of Object.entries(optionTypes)) {
    const value: unknown = options[key as keyof FileOptions];
    const fits = key === 'signal' ? typeof options.signal?.throwIfAborted === 'function' : typeof value === type;
    if (value !== undefined && !fits) refuse(`${key} must be of type ${type}, not ${quote(value)}`);
  }
  if (options.name === '') refuse('name must not be empty');
  const { missingImages = 'error', semanticColors = {} } = options;
  if (missingImages !== 'error' && missingImages !== 'warn') {
    refuse(`missingImages must be "error" or "warn", not ${quote(missingImages)}`);
  }
  if (quote(semanticColors) !== '[object Object]')
    refuse(`semanticColors must be an object, not ${quote(semanticColors)}`);
  for (const [color, id] of Object.entries(semanticColors)) {
    if (!/^#?[\da-f]{6}$/i.test(color))
      refuse(`semanticColors has the key ${quote(color)}, which is not of the form "RRGGBB"`);
    if (typeof id !== 'number' || id >>> 0 !== id)
      refuse(`semanticColors has the id ${quote(id)}, which is no unsigned 32-bit integer`);
  }
}
