import { InvalidArgumentError, Option } from 'commander';
import type { Output, Shading } from '../../index.js';

const OUTPUTS: readonly Output[] = ['color', 'depth', 'instanceId', 'semanticId', 'normal'];
const SHADINGS: readonly Shading[] = ['flat', 'lambert', 'pbr'];

/** A parser of whole numbers from `min` to `max`. */
export function wholeNumber(min: number, max: number = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^\s*[-+]?\d+\s*$/.test(text) ? Number(text) : Number.NaN;
    if (value >= min && value <= max) return value;
    const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`Give a whole number ${range}.`);
  };
}

/** A parser of finite numbers from `min` to `max`. */
export function decimal(min: number = -Infinity, max: number = Infinity): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? Number.NaN : Number(text);
    if (Number.isFinite(value) && value >= min && value <= max) return value;
    const range = max < Infinity ? ` from ${min} to ${max}` : min > -Infinity ? ` of ${min} or more` : '';
    throw new InvalidArgumentError(`Give a number${range}, with a point for decimals.`);
  };
}

/** "640x480", or "256" for a square. */
export function parseSize(text: string): [width: number, height: number] {
  const [, width, height = width] = /^\s*(\d+)\s*(?:[x×,]\s*(\d+)\s*)?$/i.exec(text) ?? [];
  if (Number(width) > 0 && Number(height) > 0) return [Number(width), Number(height)];
  throw new InvalidArgumentError('Give two whole numbers above 0, such as 320x240, or one for a square.');
}

/** "color,depth". Any case will do, and so will "instance-id" and Python's "instance_id". */
export function parseOutputs(text: string): Output[] {
  const outputs = text.split(',').map((word) => {
    const output = OUTPUTS.find((name) => name.toLowerCase() === word.replace(/[-_\s]/g, '').toLowerCase());
    if (!output) throw new InvalidArgumentError(`Give one or more of ${OUTPUTS.join(', ')}, with commas between.`);
    return output;
  });
  return [...new Set(outputs)];
}

function parseSamples(text: string): 1 | 4 {
  if (text === '1' || text === '4') return Number(text) as 1 | 4;
  throw new InvalidArgumentError('Give 1 or 4.');
}

// Commander turns each of these flags into the name that the library has for the option.

export function tileSizeOption(fallback: readonly [number, number]): Option {
  return new Option('--tile-size <WxH>', "the size of each scene's picture, in pixels")
    .argParser(parseSize)
    .default(fallback, fallback.join('x'));
}

export function sceneCountOption(description: string): Option {
  return new Option('--scene-count <count>', description).argParser(wholeNumber(1));
}

export function shadingOption(fallback: Shading): Option {
  return new Option('--shading <model>', 'how surfaces are lit').choices(SHADINGS).default(fallback);
}

export function samplesOption(fallback: 1 | 4): Option {
  return new Option('--samples <1|4>', 'samples a pixel; 4 smooths edges').argParser(parseSamples).default(fallback);
}

export function lodErrorOption(): Option {
  return new Option('--lod-error <pixels>', 'the geometric error allowed, for speed; 0 is exact')
    .argParser(decimal(0))
    .default(0);
}

export function assetsOption(): Option {
  const description = "for recordings, the folder where Habitat ran (default: this one, else the recording's)";
  return new Option('--assets <folder>', description);
}

export function missingAssetsOption(description: string): Option {
  return new Option('--missing-assets <action>', description)
    .choices(['error', 'skip', 'placeholder'])
    .default('error');
}

export function sceneOption(description: string): Option {
  const collect = (name: string, names: string[] = []): string[] => [...names, name];
  return new Option('--scene <name>', `${description}; may be repeated`).argParser(collect);
}

export function datasetOption(): Option {
  const description = 'the dataset of the scene instances given (default: the nearest in the folders above each)';
  return new Option('--dataset <file>', description);
}

export function outputsOption(): Option {
  return new Option('--outputs <list>', `any of ${OUTPUTS.join(', ')}, with commas between`)
    .argParser(parseOutputs)
    .default(['color'], 'color');
}
