import { InvalidArgumentError } from 'commander';
import type { ColorSpace, Lens, Output, Shading } from '../../index.js';
import type { PlayerOptions } from '../../replay/index.js';

export interface KeyframeRange {
  start: number;
  /** The first keyframe that is not drawn. Default: the recording's length. */
  end?: number;
  step: number;
}

export interface Shard {
  /** This shard's number, from 0. */
  index: number;
  count: number;
}

export interface ReplayOptions {
  out: string;
  assets?: string;
  composite: string[];
  missingAssets: NonNullable<PlayerOptions['missingAssets']>;
  format: 'png' | 'npy' | 'mp4';
  outputs: Output[];
  keyframes: KeyframeRange;
  camera?: string;
  /** The field of view in degrees, across the picture's width. */
  fov: number;
  lens?: Lens;
  fps: number;
  tileSize: [width: number, height: number];
  sceneCount: number;
  shading: Shading;
  colorSpace: ColorSpace;
  samples: 1 | 4;
  lodError: number;
  shard?: Shard;
}

/** The options as they are typed. */
export type ReplayFlags = Omit<ReplayOptions, 'fov' | 'lens'> & { fov?: number; lens?: string };

/** A slice as Python spells it, or one keyframe's index. */
export function parseKeyframeRange(text: string): KeyframeRange {
  if (/^\d+$/.test(text)) return { start: Number(text), end: Number(text) + 1, step: 1 };
  const [matched, start, end, step] = /^(\d*):(\d*)(?::(\d*))?$/.exec(text) ?? [];
  const range = { start: Number(start || 0), end: end ? Number(end) : undefined, step: Number(step || 1) };
  if (matched && range.step > 0 && range.start < (range.end ?? Infinity)) return range;
  throw new InvalidArgumentError('Give start:end or start:end:step with the start below the end, such as 0:100.');
}

/** Shard N is shard 0, so that job arrays of 0 to N - 1 and of 1 to N each do everything once. */
export function parseShard(text: string): Shard {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (count > 0 && index <= count) return { index: index % count, count };
  throw new InvalidArgumentError('Give I/N with I from 0 to N - 1, or from 1 to N, such as 3/16.');
}
