import {
  checkBetween,
  checkBoolean,
  checkChoice,
  checkInteger,
  checkMask,
  checkNumbers,
  checkObject,
  checkString,
} from '../api/checks.js';
import type { Appearance, Vec4 } from '../api/types.js';
import type { Library, NamedTexture } from '../assets/library.js';
import { FACTOR, STYLE, SURFACE } from '../gpu/layouts.js';
import type { Stream } from '../gpu/stream.js';

export type ShowIn = NonNullable<Appearance['showIn']>;

/** An `Appearance` with every member given and checked. Nodes that change nothing share `DEFAULT_APPEARANCE`. */
export interface ResolvedAppearance {
  readonly visible: boolean;
  readonly layers: number;
  readonly showIn: ShowIn;
  readonly semanticId: number;
  readonly tint: Vec4;
  readonly color: Vec4 | null;
  readonly texture: NamedTexture | null;
  readonly textureRepeat: ArrayLike<number>;
  readonly unlit: boolean;
  readonly opacity: number;
  readonly metallic: number | null;
  readonly roughness: number | null;
  /** True when nothing overrides the material, so shaders skip the style record. */
  readonly isPlain: boolean;
}

const WHITE = copyOf([1, 1, 1, 1]);
const NO_REPEAT = copyOf([1, 1]);
const SHOW_IN: readonly ShowIn[] = ['all', 'semantic', 'visual'];

export const DEFAULT_APPEARANCE: ResolvedAppearance = {
  visible: true,
  layers: 1,
  showIn: 'all',
  semanticId: 0,
  tint: WHITE,
  color: null,
  texture: null,
  textureRepeat: NO_REPEAT,
  unlit: false,
  opacity: 1,
  metallic: null,
  roughness: null,
  isPlain: true,
};

/** Checks `changes` whole before anything can come of them. */
export function changeAppearance(old: ResolvedAppearance, changes: Appearance, library: Library): ResolvedAppearance {
  const {
    visible,
    layers,
    showIn,
    semanticId,
    tint,
    color,
    texture,
    textureRepeat,
    unlit,
    opacity,
    metallic,
    roughness,
  } = checkObject('appearance', changes);
  const given = [
    visible,
    layers,
    showIn,
    semanticId,
    tint,
    color,
    texture,
    textureRepeat,
    unlit,
    opacity,
    metallic,
    roughness,
  ];
  if (given.every((value) => value === undefined)) return old;

  const next = { ...old };
  if (visible !== undefined) next.visible = checkBoolean('visible', visible);
  if (layers !== undefined) next.layers = checkMask('layers', layers);
  if (showIn !== undefined) next.showIn = checkChoice('showIn', showIn, SHOW_IN);
  if (semanticId !== undefined) next.semanticId = checkInteger('semanticId', semanticId, 0, 2 ** 32 - 1);
  if (tint !== undefined) next.tint = copyOf(checkNumbers('tint', tint, 4));
  if (color !== undefined) next.color = color === null ? null : copyOf(checkNumbers('color', color, 4));
  if (texture !== undefined) next.texture = texture === null ? null : library.texture(checkString('texture', texture));
  if (textureRepeat !== undefined) next.textureRepeat = copyOf(checkNumbers('textureRepeat', textureRepeat, 2));
  if (unlit !== undefined) next.unlit = checkBoolean('unlit', unlit);
  if (opacity !== undefined) next.opacity = checkBetween('opacity', opacity, 0, 1);
  if (metallic !== undefined) next.metallic = metallic === null ? null : checkBetween('metallic', metallic, 0, 1);
  if (roughness !== undefined) next.roughness = roughness === null ? null : checkBetween('roughness', roughness, 0, 1);

  const keepsColor = next.tint === WHITE && !next.color && !next.texture && next.textureRepeat === NO_REPEAT;
  next.isPlain = keepsColor && !next.unlit && next.opacity === 1 && next.metallic === null && next.roughness === null;
  return next;
}

/** Appends a `STYLE` record. */
export function addStyle(styles: Stream, appearance: ResolvedAppearance, firstJoint: number): void {
  const { tint, color, texture, textureRepeat, unlit, metallic, roughness, opacity } = appearance;
  const at = styles.append();
  const { words, floats } = styles;
  const { offsets } = STYLE;
  for (let i = 0; i < 4; i++) floats[at + offsets.tint + i] = color ? tint[i] * color[i] : tint[i];
  floats[at + offsets.textureRepeat] = textureRepeat[0];
  floats[at + offsets.textureRepeat + 1] = textureRepeat[1];
  const surface = (texture?.bits ?? 0) | (unlit ? SURFACE.UNLIT : 0) | (color ? SURFACE.RECOLORED : 0);
  words[at + offsets.surface] = surface | (factorByte(metallic) << 16) | (factorByte(roughness) << 24);
  words[at + offsets.jointAndOpacity] = (firstJoint << 8) | factorByte(opacity);
}

function factorByte(factor: number | null): number {
  return factor === null ? FACTOR.NO_FACTOR : Math.round(factor * FACTOR.FACTOR_ONE);
}

/** The copy starts out as fractions, so that engines store all such arrays alike and hot loops meet one kind. */
function copyOf(values: ArrayLike<number>): number[] {
  const copy = values.length === 2 ? [0.5, 0.5] : [0.5, 0.5, 0.5, 0.5];
  for (let i = 0; i < copy.length; i++) copy[i] = values[i];
  return copy;
}
