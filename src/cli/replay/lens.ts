import { ManyviewError, messageOf } from '../../api/errors.js';
import { checkLens } from '../../api/lens.js';
import type { Lens } from '../../index.js';
import { LENS_NAMES, type LensName, namedLens } from '../../viewer/studio/lenses.js';
import { readTextFile } from '../inputs/local-dataset.js';
import { DEGREE } from '../shared/framing.js';
import type { ReplayFlags, ReplayOptions } from './options.js';

/** Habitat's defaults, in metres. */
export const CLIP_RANGE = { near: 0.01, far: 1000 };

/** The default and the greatest `--fov`, in degrees. Beyond its greatest, the double sphere folds back on itself. */
const FIELDS_OF_VIEW: Record<string, [usual: number, widest: number]> = {
  pinhole: [90, 179],
  fisheye: [180, 360],
  'double-sphere': [180, 240],
};

/** Settles `--lens` and `--fov`, which depend on each other and on the tile's size. */
export async function withLens(flags: ReplayFlags): Promise<ReplayOptions> {
  const { lens: given = 'pinhole', tileSize } = flags;
  const [usual, widest] = Object.hasOwn(FIELDS_OF_VIEW, given) ? FIELDS_OF_VIEW[given] : [90, 360];
  const { fov = usual } = flags;
  if (fov > widest) {
    throw new ManyviewError('invalid-argument', `--fov is ${fov}, and a ${given} lens sees at most ${widest} degrees.`);
  }
  if (given === 'pinhole') return { ...flags, fov, lens: undefined };
  const isNamed = LENS_NAMES.includes(given as LensName);
  const lens = isNamed ? namedLens(given as LensName, tileSize, fov * DEGREE, CLIP_RANGE) : await readLens(given);
  return { ...flags, fov, lens };
}

async function readLens(given: string): Promise<Lens> {
  try {
    const text = given.trimStart().startsWith('{') ? given : await readTextFile(given);
    return checkLens({ ...CLIP_RANGE, ...JSON.parse(text) });
  } catch (cause) {
    const remedy = `Give one of ${LENS_NAMES.join(', ')}, or a lens as JSON, or a file of that.`;
    const message = `--lens "${given}": ${messageOf(cause).replace(/\.$/, '')}. ${remedy}`;
    throw new ManyviewError('invalid-argument', message, { cause });
  }
}
