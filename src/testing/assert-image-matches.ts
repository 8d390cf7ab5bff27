import { rm } from 'node:fs/promises';
import { ManyviewError, messageOf } from '../api/errors.js';
import { compareImages } from './compare-images.js';
import { checkPicture, type Picture } from './picture.js';
import { readPng, writePng } from './png-file.js';

/** With neither, the pictures have to be equal. With one, the other is not checked. */
export interface ImageLimits {
  maxDelta?: number;
  meanDelta?: number;
}

interface Mismatch {
  description: string;
  diff?: Picture;
}

/**
 * Rejects unless `actual` matches the PNG at `path`, and then leaves `NAME.actual.png` and `NAME.diff.png` beside it.
 * `MANYVIEW_RECORD=1` records a missing reference; `MANYVIEW_RECORD=all` also replaces one that does not match.
 */
export async function assertImageMatches(actual: Picture, path: string, limits: ImageLimits = {}): Promise<void> {
  checkPicture(actual, 'assertImageMatches: actual');
  checkArguments(path, limits);
  const stem = path.replace(/\.png$/i, '');
  const [actualPath, diffPath] = [`${stem}.actual.png`, `${stem}.diff.png`];
  // Pictures of an earlier failure would mislead. A folder that cannot be written has none.
  await Promise.allSettled([rm(actualPath), rm(diffPath)]);

  const record = process.env.MANYVIEW_RECORD;
  const expected = await readPng(path);
  if (!expected) {
    if (record === '1' || record === 'all') return writePng(path, actual);
    throw new ManyviewError('missing-reference', `${path} does not exist. Run with MANYVIEW_RECORD=1 to record it.`);
  }

  const mismatch = findMismatch(actual, expected, limits);
  if (!mismatch) return;
  if (record === 'all') return writePng(path, actual);

  let evidence = `See ${actualPath}${mismatch.diff ? ` and ${diffPath}` : ''}.`;
  try {
    await writePng(actualPath, actual);
    if (mismatch.diff) await writePng(diffPath, mismatch.diff);
  } catch (error) {
    evidence = messageOf(error);
  }
  throw new ManyviewError(
    'image-mismatch',
    `${path} does not match: ${mismatch.description}. ${evidence} MANYVIEW_RECORD=all accepts the new picture.`,
  );
}

function checkArguments(path: string, limits: ImageLimits): void {
  if (typeof path !== 'string' || path === '') {
    throw new ManyviewError('invalid-argument', `assertImageMatches: path is "${path}". Pass the path of a PNG file.`);
  }
  for (const [name, value] of Object.entries(limits)) {
    const known = name === 'maxDelta' || name === 'meanDelta';
    if (known && (value === undefined || (typeof value === 'number' && value >= 0))) continue;
    throw new ManyviewError(
      'invalid-argument',
      `assertImageMatches: limits.${name} is ${value}. Pass maxDelta or meanDelta, each a number from 0 to 255.`,
    );
  }
}

function findMismatch(actual: Picture, expected: Picture, limits: ImageLimits): Mismatch | undefined {
  const { width, height } = actual;
  if (width !== expected.width || height !== expected.height) {
    return { description: `the picture is ${width}x${height} and the reference ${expected.width}x${expected.height}` };
  }
  const { maxDelta, meanDelta, diff } = compareImages(actual, expected);
  const maxLimit = limits.maxDelta ?? (limits.meanDelta === undefined ? 0 : undefined);
  if (maxDelta <= (maxLimit ?? 255) && meanDelta <= (limits.meanDelta ?? 255)) return undefined;

  const { count, left, top, right, bottom, worst } = locate(diff);
  const limit = (value?: number): string => (value === undefined ? '' : ` (limit ${value})`);
  const rgba = ({ data }: Picture): string => `[${data.subarray(worst * 4, worst * 4 + 4).join(', ')}]`;
  const description = [
    `largest delta ${maxDelta}${limit(maxLimit)} at (${worst % width}, ${Math.floor(worst / width)}), which is ${rgba(actual)} and should be ${rgba(expected)}`,
    `mean delta ${Number(meanDelta.toPrecision(3))}${limit(limits.meanDelta)}`,
    `${count} of ${width * height} pixels differ, from (${left}, ${top}) to (${right}, ${bottom})`,
  ].join('; ');
  return { description, diff: brightened(diff, maxDelta) };
}

/** The box around the pixels that differ, and the index of the first that differs most. */
function locate(diff: Picture): Record<'count' | 'left' | 'top' | 'right' | 'bottom' | 'worst', number> {
  const { width, height, data } = diff;
  const found = { count: 0, left: width, top: height, right: 0, bottom: 0, worst: 0 };
  for (let pixel = 0; pixel < width * height; pixel++) {
    if (data[pixel * 4] === 0) continue;
    found.count++;
    found.left = Math.min(found.left, pixel % width);
    found.right = Math.max(found.right, pixel % width);
    found.bottom = Math.floor(pixel / width);
    found.top = Math.min(found.top, found.bottom);
    if (data[pixel * 4] > data[found.worst * 4]) found.worst = pixel;
  }
  return found;
}

/** A delta of 2 would look black, so the largest becomes white. */
function brightened(diff: Picture, maxDelta: number): Picture {
  return { ...diff, data: diff.data.map((value, at) => (at % 4 === 3 ? value : Math.ceil((value * 255) / maxDelta))) };
}
