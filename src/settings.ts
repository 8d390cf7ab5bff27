import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkNonNegative,
  checkObject,
  checkString,
  invalidArgument,
} from './api/checks.js';
import { checkRendererOptions } from './api/core-options.js';
import { CLIP_DEPTHS } from './api/intrinsics.js';
import type { ClipDepth, ColorSpace, RendererOptions, Shading, Warning } from './api/types.js';
import type { Warn } from './api/unknown-options.js';
import { packColor } from './scene/clear-color.js';
import { checkPair, type SensorSettings, sensorSettings } from './sensor/settings.js';

const MAX_SCENES = 2 ** 20;

/** `RendererOptions`, checked, with defaults filled in. */
export interface RendererSettings {
  sceneCount: number;
  device: GPUDevice | undefined;
  shading: Shading;
  ambient: number;
  /** RGBA bytes in one word, from `packColor`. */
  clearColor: number;
  colorSpace: ColorSpace;
  clipDepth: ClipDepth;
  textures: boolean;
  /** Hands each warning to `onWarning` once. */
  warn: Warn;
  sensor: SensorSettings;
}

export function rendererSettings(options: RendererOptions): RendererSettings {
  const [columns, rows] = checkPair('tileCount', checkObject('options', options).tileCount ?? [1, 1]);
  const {
    sceneCount = columns * rows,
    device,
    shading = 'flat',
    ambient = 0.1,
    clearColor = [0, 0, 0, 1],
    colorSpace = 'srgb',
    clipDepth = 'negative-one-to-one',
    textures = true,
    onWarning = ({ message }: Warning): void => console.warn(`manyview: ${message}`),
  } = options;
  if (device !== undefined && typeof device?.createBuffer !== 'function')
    throw invalidArgument('device', device, 'a GPUDevice');
  if (typeof onWarning !== 'function') throw invalidArgument('onWarning', onWarning, 'a function');
  const warn = onlyOnce(onWarning);
  checkRendererOptions(options, warn);
  return {
    sceneCount: checkInteger('sceneCount', sceneCount, 1, MAX_SCENES),
    device,
    shading: checkChoice('shading', shading, ['flat', 'lambert', 'pbr']),
    ambient: checkNonNegative('ambient', ambient),
    clearColor: packColor('clearColor', clearColor),
    colorSpace: checkChoice('colorSpace', colorSpace, ['srgb', 'passthrough']),
    clipDepth: checkChoice('clipDepth', clipDepth, CLIP_DEPTHS),
    textures: checkBoolean('textures', textures),
    warn,
    sensor: sensorSettings(options, sceneCount, warn),
  };
}

function onlyOnce(onWarning: Warn): Warn {
  const codesByMessage = new Map<string, string[]>();
  return (warning) => {
    const { code, message } = checkObject('warning', warning);
    const codes = codesByMessage.get(checkString('message', message)) ?? [];
    if (codes.includes(checkString('code', code))) return;
    codesByMessage.set(message, [...codes, code]);
    onWarning({ code, message });
  };
}
