import { checkBoolean, checkInteger, checkNumbers, checkObject, checkString } from '../api/checks.js';
import type { Appearance, Vec4 } from '../api/types.js';
import type { Library, NamedTexture } from '../assets/library.js';
import { SURFACE } from '../gpu/layouts.js';

/** How an instance differs from its file. Instances that do not differ share `DEFAULT_APPEARANCE`. */
export interface ResolvedAppearance {
  readonly visible: boolean;
  readonly semanticId: number;
  readonly tint: Vec4;
  readonly color: Vec4 | null;
  readonly texture: NamedTexture | null;
  readonly unlit: boolean;
  /** What the shader takes of the above: a factor for the base colour, and `SURFACE` bits. */
  readonly factor: readonly number[];
  readonly bits: number;
  /** Those two change nothing, so no shader has to read them. */
  readonly isPlain: boolean;
}

// Not all integers, so that engines store it as they do every other factor, and hot loops meet one kind of array.
const WHITE = [0.5, 0.5, 0.5, 0.5].fill(1);

export const DEFAULT_APPEARANCE: ResolvedAppearance = {
  visible: true,
  semanticId: 0,
  tint: WHITE,
  color: null,
  texture: null,
  unlit: false,
  factor: WHITE,
  bits: 0,
  isPlain: true,
};

/** Checks `changes` whole before anything can come of them. */
export function changeAppearance(
  appearance: ResolvedAppearance,
  changes: Appearance,
  library: Library,
): ResolvedAppearance {
  const { visible, semanticId, tint, color, texture, unlit } = checkObject('appearance', changes);
  if ([visible, semanticId, tint, color, texture, unlit].every((value) => value === undefined)) return appearance;

  const next = { ...appearance };
  if (visible !== undefined) next.visible = checkBoolean('visible', visible);
  if (semanticId !== undefined) next.semanticId = checkInteger('semanticId', semanticId, 0, 2 ** 32 - 1);
  if (tint !== undefined) next.tint = Array.from(checkNumbers('tint', tint, 4));
  if (color !== undefined) next.color = color === null ? null : Array.from(checkNumbers('color', color, 4));
  if (texture !== undefined) next.texture = texture === null ? null : library.texture(checkString('texture', texture));
  if (unlit !== undefined) next.unlit = checkBoolean('unlit', unlit);

  if (tint !== undefined || color !== undefined) {
    const factor = WHITE.slice();
    for (let i = 0; i < 4; i++) factor[i] = next.tint[i] * (next.color?.[i] ?? 1);
    next.factor = factor;
  }
  next.bits = (next.texture?.bits ?? 0) | (next.unlit ? SURFACE.UNLIT : 0) | (next.color ? SURFACE.RECOLORED : 0);
  next.isPlain = next.factor === WHITE && next.bits === 0;
  return next;
}
