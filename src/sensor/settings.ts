import { checkChoice, checkInteger, checkNonNegative, checkObject, invalidArgument } from '../api/checks.js';
import type { Output, SensorOptions } from '../api/types.js';
import { OUTPUTS } from '../draw/pipelines/pass-format.js';

export type SensorSettings = Required<SensorOptions>;

export function checkPair(name: string, pair: readonly [number, number]): [number, number] {
  if (pair?.length !== 2) throw invalidArgument(name, pair, 'two integers');
  return [checkInteger(`${name}[0]`, pair[0], 1, 2 ** 31), checkInteger(`${name}[1]`, pair[1], 1, 2 ** 31)];
}

export function sensorSettings(options: SensorOptions, sceneCount: number): SensorSettings {
  const columns = Math.ceil(Math.sqrt(sceneCount));
  const {
    tileSize = [128, 128],
    tileCount = [columns, Math.ceil(sceneCount / columns)],
    outputs = ['color'],
    lodError = 0,
    samples = 1,
  } = checkObject('options', options);
  const grid = checkPair('tileCount', tileCount);
  if (grid[0] * grid[1] < sceneCount)
    throw invalidArgument('tileCount', tileCount, `a grid that holds ${sceneCount} scenes`);
  if (!Array.isArray(outputs) || outputs.length === 0)
    throw invalidArgument('outputs', outputs, 'a list of one or more outputs');
  return {
    tileSize: checkPair('tileSize', tileSize),
    tileCount: grid,
    outputs: [...new Set(outputs.map((output) => checkChoice<Output>('Each of outputs', output, OUTPUTS)))],
    lodError: checkNonNegative('lodError', lodError),
    samples: checkChoice('samples', samples, [1, 4] as const),
  };
}
