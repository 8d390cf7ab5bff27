import type { Output, Shading } from '../index.js';
import { INTERIOR_VIEWS, type InteriorView } from './studio/interior.js';
import { LENS_NAMES, type LensName } from './studio/lenses.js';
import type { UpAxis } from './studio/upright.js';

export interface Settings {
  output: Output;
  shading: Shading;
  /** Empty for what is usual in each kind of file. */
  up: UpAxis | '';
  /** Empty for a cutaway of a dataset's scenes, and the outside of all else. */
  interior: InteriorView | '';
  /** Empty for a pinhole. */
  lens: LensName | '';
  shadows: boolean;
  ground: boolean;
  antialias: boolean;
  turntable: boolean;
  /** 0 is automatic. Files repeat, from other angles, to fill the grid. */
  sceneCount: number;
  /** The scene shown alone; -1 for the grid. */
  enlarged: number;
  /** Keyframes a second. */
  rate: number;
  /** The name of a recorded camera; empty for the orbit. */
  camera: string;
}

export const outputs: readonly Output[] = ['color', 'depth', 'instanceId', 'semanticId', 'normal'];

const defaults: Settings = {
  output: 'color',
  shading: 'pbr',
  up: '',
  interior: '',
  lens: '',
  shadows: true,
  ground: true,
  antialias: true,
  turntable: false,
  sceneCount: 0,
  enlarged: -1,
  rate: 30,
  camera: '',
};

const checks: Partial<Record<keyof Settings, (text: string) => boolean>> = {
  output: (text) => outputs.includes(text as Output),
  shading: (text) => ['pbr', 'lambert', 'flat'].includes(text),
  up: (text) => ['y', 'z'].includes(text),
  interior: (text) => INTERIOR_VIEWS.includes(text as InteriorView),
  lens: (text) => LENS_NAMES.includes(text as LensName),
  sceneCount: (text) => ['16', '64', '256', '1024'].includes(text),
  rate: (text) => ['10', '30', '60', '120'].includes(text),
  enlarged: (text) => /^\d+$/.test(text),
};

/** One setting from the text of a control or a URL. Anything unknown gives the default. */
export function parseSetting(name: keyof Settings, text: string): Partial<Settings> {
  const fallback = defaults[name];
  if (checks[name]?.(text) === false) return { [name]: fallback };
  if (typeof fallback === 'boolean') return { [name]: text === 'true' };
  return { [name]: typeof fallback === 'number' ? Number(text) : text };
}

/** Settings live in the URL's fragment, so they outlast a reload, such as the one after an edit to a shader. */
export function settingsFromUrl(): Settings {
  const given = [...new URLSearchParams(location.hash.slice(1))].filter(([name]) => Object.hasOwn(defaults, name));
  return Object.assign({ ...defaults }, ...given.map(([name, text]) => parseSetting(name as keyof Settings, text)));
}

export function saveSettingsToUrl(settings: Settings): void {
  const changed = Object.entries(settings).filter(([name, value]) => value !== defaults[name as keyof Settings]);
  const fragment = String(new URLSearchParams(changed.map(([name, value]) => [name, String(value)])));
  // Browsers ration these calls.
  if (fragment !== location.hash.slice(1))
    history.replaceState(null, '', fragment ? `#${fragment}` : location.pathname);
}
