import { mat4 } from 'gl-matrix';
import { ManyviewError } from '../../api/errors.js';
import type { Mat4, Warning } from '../../api/types.js';
import { quote } from './paths.js';

/** What becomes of a file that is not found: one error for all, a warning, or a warning and a cube of 0.5 m. */
export type MissingAssets = 'error' | 'skip' | 'placeholder';

/** From each missing file's path to where it was sought. */
export type Missing = Map<string, string>;

/** The template of a missing file's stand-in, which spans -1 to 1. */
export const PLACEHOLDER = 'manyview:placeholder';

/** An instance's scale is meant for the missing file's units, so a placeholder has this in its place. */
export const PLACEHOLDER_BAKE: Mat4 = mat4.fromScaling(mat4.create(), [0.25, 0.25, 0.25]);

/** A colour for each path, so that a room full of placeholders can still be read. */
export function placeholderColor(path: string): number[] {
  let hash = 0x811c9dc5;
  for (let index = 0; index < path.length; index++) hash = Math.imul(hash ^ path.charCodeAt(index), 0x01000193);
  const hue = ((hash >>> 0) % 360) / 360;
  return [...[0, 1, 2].map((channel) => 0.36 + 0.28 * Math.cos(2 * Math.PI * (hue - channel / 3))), 1];
}

export function isNotFound(error: unknown): error is ManyviewError {
  return error instanceof ManyviewError && (error.code === 'file-not-found' || error.code === 'missing-assets');
}

/** @param owner As in "the recording". */
export function missingError(missing: Missing, owner: string, remedy: string): ManyviewError {
  const lines = [
    `${missing.size} of the files of ${owner} ${missing.size === 1 ? 'is' : 'are'} missing:`,
    ...[...missing].map(([path, reason]) => `  ${quote(path)}: ${reason}`),
    remedy,
  ];
  return new ManyviewError('missing-assets', lines.join('\n'));
}

export function missingWarning(path: string, reason: string, action: MissingAssets): Warning {
  const outcome = action === 'placeholder' ? 'A cube stands in for it.' : 'It is left out.';
  return { code: 'missing-asset', message: `${quote(path)} is missing: ${reason}. ${outcome}` };
}
