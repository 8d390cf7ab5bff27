import {
  checkBetween,
  checkChoice,
  checkFinite,
  checkInteger,
  checkMask,
  checkNonNegative,
  checkObject,
  checkPositive,
  invalidArgument,
} from '../api/checks.js';
import { checkLensMembers, checkOcclusionOptions } from '../api/core-options.js';
import { checkLens } from '../api/lens.js';
import type { AmbientOcclusion, Lens, Output, SensorOptions } from '../api/types.js';
import type { Warn } from '../api/unknown-options.js';
import { OUTPUTS } from '../draw/pipelines/pass-format.js';

/** `SensorOptions`, checked, with defaults filled in. */
export interface SensorSettings extends Required<Omit<SensorOptions, 'traceAbove' | 'lens' | 'ambientOcclusion'>> {
  /** Undefined leaves the choice to the culler. */
  traceAbove: number | undefined;
  lens: Lens | undefined;
  ambientOcclusion: Required<AmbientOcclusion> | undefined;
}

export function checkPair(name: string, pair: readonly [number, number]): [number, number] {
  if (pair?.length !== 2) throw invalidArgument(name, pair, 'two integers');
  return [checkInteger(`${name}[0]`, pair[0], 1, 2 ** 31), checkInteger(`${name}[1]`, pair[1], 1, 2 ** 31)];
}

export function sensorSettings(options: SensorOptions, sceneCount: number, warn: Warn): SensorSettings {
  const columns = Math.ceil(Math.sqrt(sceneCount));
  const {
    tileSize = [128, 128],
    tileCount = [columns, Math.ceil(sceneCount / columns)],
    outputs = ['color'],
    lodError = 0,
    samples = 1,
    traceAbove,
    layers = ~0,
    lens,
    ambientOcclusion,
    toneMapping = 'none',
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
    traceAbove: traceAbove === undefined ? undefined : checkBetween('traceAbove', traceAbove, 0, Infinity),
    layers: checkMask('layers', layers),
    lens: lens === undefined ? undefined : checkLens(checkLensMembers(lens, warn)),
    ambientOcclusion: ambientOcclusion === undefined ? undefined : checkAmbientOcclusion(ambientOcclusion, warn),
    toneMapping: checkChoice('toneMapping', toneMapping, ['none', 'neutral'] as const),
  };
}

function checkAmbientOcclusion(options: AmbientOcclusion, warn: Warn): Required<AmbientOcclusion> {
  const { radius, intensity = 1 } = checkOcclusionOptions(options, warn);
  return {
    radius: checkPositive('ambientOcclusion.radius', checkFinite('ambientOcclusion.radius', radius)),
    intensity: checkNonNegative('ambientOcclusion.intensity', intensity),
  };
}
