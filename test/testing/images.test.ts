import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decode, encode } from 'fast-png';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { assertImageMatches, compareImages, tile } from '../../src/testing/index.js';

/** 4x2 and grey, with the given pixels changed. */
function picture(changes: Record<number, number[]> = {}) {
  const data = new Uint8Array(32).map((_, at) => (at % 4 === 3 ? 255 : 100));
  for (const [pixel, rgba] of Object.entries(changes)) data.set(rgba, Number(pixel) * 4);
  return { width: 4, height: 2, data };
}
const changed = picture({ 1: [100, 92, 104], 6: [140, 100, 100] });

describe('tile', () => {
  const frame = () => ({ sceneCount: 2, width: 1, height: 1, color: Buffer.from([1, 2, 3, 4, 5, 6, 7, 8]) });

  test('copies one scene', () => {
    const source = frame();
    const second = tile(source, 1);
    source.color.fill(0);
    expect(second).toEqual({ width: 1, height: 1, data: Uint8Array.of(5, 6, 7, 8) });
  });

  test.each([-1, 2, 0.5, Number.NaN])('refuses scene %d', (scene) => {
    expect(() => tile(frame(), scene)).toThrow(`scene is ${scene}`);
  });

  test('says when there is no colour', () => {
    expect(() => tile({ sceneCount: 1, width: 1, height: 1 }, 0)).toThrow(`Add 'color'`);
  });
});

describe('compareImages', () => {
  test("measures each pixel's largest channel difference", () => {
    const { maxDelta, meanDelta, diff } = compareImages(changed, picture());
    expect({ maxDelta, meanDelta }).toEqual({ maxDelta: 40, meanDelta: (8 + 40) / 8 });
    expect([...diff.data.subarray(0, 8)]).toEqual([0, 0, 0, 255, 8, 8, 8, 255]);
  });

  test('sees alpha', () => {
    expect(compareImages(picture({ 0: [100, 100, 100, 0] }), picture()).maxDelta).toBe(255);
  });

  test('refuses other sizes and short data', () => {
    expect(() => compareImages(picture(), { ...picture(), width: 2, height: 4 })).toThrow(/4x2 .* 2x4/);
    expect(() => compareImages({ ...picture(), data: new Uint8Array(24) }, picture())).toThrow('24 bytes');
  });
});

describe('assertImageMatches', () => {
  let folder: string;
  const at = (name: string) => join(folder, name);
  beforeEach(async () => {
    vi.stubEnv('MANYVIEW_RECORD', '');
    folder = await mkdtemp(join(tmpdir(), 'manyview-images-'));
    await writeFile(at('grey.png'), encode(picture()));
  });
  afterEach(() => rm(folder, { recursive: true }));

  test.each([
    [{}, false],
    [{ maxDelta: 40 }, true],
    [{ maxDelta: 39 }, false],
    [{ meanDelta: 6 }, true],
    [{ meanDelta: 5.9 }, false],
    [{ maxDelta: 40, meanDelta: 5.9 }, false],
    [{ maxDelta: 39, meanDelta: 6 }, false],
  ])('with %j a largest delta of 40 and a mean of 6 pass: %s', async (limits, passes) => {
    const result = await assertImageMatches(changed, at('grey.png'), limits).catch((error) => error.code);
    expect(result).toBe(passes ? undefined : 'image-mismatch');
  });

  test('says by how much and where, leaves pictures, and removes them on a pass', async () => {
    await expect(assertImageMatches(changed, at('grey.png'), { maxDelta: 2 })).rejects.toThrow(
      'largest delta 40 (limit 2) at (2, 1), which is [140, 100, 100, 255] and should be [100, 100, 100, 255]; mean delta 6; 2 of 8 pixels differ, from (1, 0) to (2, 1)',
    );
    expect(decode(await readFile(at('grey.actual.png'))).data).toEqual(changed.data);
    const diff = decode(await readFile(at('grey.diff.png'))).data;
    expect([diff[0], diff[4], diff[24]]).toEqual([0, 51, 255]);
    await assertImageMatches(picture(), at('grey.png'));
    expect(existsSync(at('grey.actual.png')) || existsSync(at('grey.diff.png'))).toBe(false);
  });

  test('fails on another size, whatever the limits', async () => {
    const turned = { ...picture(), width: 2, height: 4 };
    await expect(assertImageMatches(turned, at('grey.png'), { maxDelta: 255 })).rejects.toThrow('2x4');
  });

  test.each(['', '0'])('fails without a reference when MANYVIEW_RECORD is "%s"', async (value) => {
    vi.stubEnv('MANYVIEW_RECORD', value);
    await expect(assertImageMatches(changed, at('new.png'))).rejects.toMatchObject({ code: 'missing-reference' });
    expect(existsSync(at('new.png'))).toBe(false);
  });

  test('records what is missing, and replaces a reference only when told to', async () => {
    vi.stubEnv('MANYVIEW_RECORD', '1');
    await assertImageMatches(changed, at('deep/new.png'));
    expect(decode(await readFile(at('deep/new.png'))).data).toEqual(changed.data);
    await expect(assertImageMatches(changed, at('grey.png'))).rejects.toThrow('does not match');
    vi.stubEnv('MANYVIEW_RECORD', 'all');
    await assertImageMatches(changed, at('grey.png'));
    expect(decode(await readFile(at('grey.png'))).data).toEqual(changed.data);
  });

  test.each([
    { name: 'grey', data: new Uint8Array(8).fill(100), channels: 1 },
    { name: 'RGB', data: new Uint8Array(24).fill(100), channels: 3 },
    { name: '16-bit', data: new Uint16Array(24).fill(100 * 257), channels: 3, depth: 16 as const },
    { name: 'palette', data: new Uint8Array(8), channels: 1, palette: [[100, 100, 100]] },
  ])('reads a $name reference', async (png) => {
    await writeFile(at('other.png'), encode({ width: 4, height: 2, ...png }));
    await expect(assertImageMatches(picture(), at('other.png'))).resolves.toBeUndefined();
  });

  test('refuses a broken reference, and limits that could never fail', async () => {
    await writeFile(at('broken.png'), 'version https://git-lfs');
    await expect(assertImageMatches(picture(), at('broken.png'))).rejects.toMatchObject({ code: 'invalid-image' });
    await expect(assertImageMatches(changed, at('grey.png'), { maxDelta: Number.NaN })).rejects.toThrow('NaN');
  });
});
