import {
  checkBetween,
  checkChoice,
  checkFinite,
  checkNumbers,
  checkObject,
  checkPositive,
  invalidArgument,
} from './checks.js';
import type { Lens } from './types.js';

const DISTORTION_LENGTHS = { opencv: [4, 5, 8], fisheye: [4] };

/** Returns a copy, which the caller's later changes cannot reach. */
export function checkLens(lens: Lens): Lens {
  checkChoice('lens.model', checkObject('lens', lens).model, ['opencv', 'fisheye', 'double-sphere', 'equirectangular']);
  const near = checkPositive('lens.near', checkFinite('lens.near', lens.near));
  if (!(checkPositive('lens.far', lens.far) > near))
    throw invalidArgument('lens.far', lens.far, `more than near (${near})`);
  if (lens.model === 'equirectangular') return { ...lens };

  for (const key of ['fx', 'fy'] as const) checkPositive(`lens.${key}`, checkFinite(`lens.${key}`, lens[key]));
  for (const key of ['cx', 'cy'] as const) checkFinite(`lens.${key}`, lens[key]);
  if (lens.model === 'double-sphere') {
    if (checkBetween('lens.xi', lens.xi, -1, 1) === -1) throw invalidArgument('lens.xi', -1, 'above -1');
    checkBetween('lens.alpha', lens.alpha, 0, 1);
    return { ...lens };
  }
  const { distortion } = lens;
  const lengths = DISTORTION_LENGTHS[lens.model];
  if (!lengths.includes(distortion?.length))
    throw invalidArgument('lens.distortion', distortion, `${lengths.join(' or ')} numbers`);
  return { ...lens, distortion: Array.from(checkNumbers('lens.distortion', distortion, distortion.length)) };
}
