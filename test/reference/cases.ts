import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { mat4 } from 'gl-matrix';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import type { Frame } from '../../src/index.js';
import { sharedPath } from '../support/shared.js';
import { sensorDefaults } from '../support/variant.js';

type Suite = 'habitat' | 'models';
type Draw = (suite: Suite, entry: object) => Promise<Frame>;

const casesOf = (suite: Suite) =>
  existsSync(sharedPath(suite)) ? JSON.parse(readFileSync(sharedPath(suite, 'cases.json'), 'utf8')) : [];

const readPicture = (path: string) => sharp(path).ensureAlpha().raw().toBuffer({ resolveWithObject: true });

const differs = (a: ArrayLike<number>, i: number, b: ArrayLike<number>, j: number, limit: number) =>
  [0, 1, 2].some((channel) => Math.abs(a[i + channel] - b[j + channel]) > limit);

/** Set MANYVIEW_SAVE to a folder to look at what was drawn. */
async function save(name: string, { width, height, sceneCount, color }: Frame) {
  const folder = process.env.MANYVIEW_SAVE;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  const raw = { width, height: height * sceneCount, channels: 4 } as const;
  await sharp(color, { raw }).toFile(`${folder}/${name.replace(/\W+/g, '-')}.png`);
}

/**
 * The references were drawn on SwiftShader, which moves vertices by up to 1/32 pixel. This model's triangles are so
 * small that that alone changes 3% of its pixels. So on other rasterisers, and when traced, a pixel may match with such a shift.
 */
const FINER_THAN_SNAPPING = 'expected/littlest-tokyo.png';
const SNAPS = [-1 / 32, 1 / 32].flatMap((x) => [-1 / 32, 1 / 32].map((y) => [x, y]));

function shifted(entry, [x, y]: number[]) {
  const [width, height] = entry.options.tileSize;
  const shift = mat4.fromTranslation([], [(2 * x) / width, (2 * y) / height, 0]);
  return { ...entry, projection: mat4.multiply([], shift, entry.projection) };
}

export function testReferenceCases(draw: Draw, onSwiftShader: () => Promise<boolean>) {
  for (const entry of casesOf('habitat')) {
    test(`Habitat's picture: ${entry.name}`, async () => {
      const frame = await draw('habitat', entry);
      await save(entry.name, frame);
      const { data, info } = await readPicture(sharedPath('habitat', entry.expected));
      const [columns, rows] = entry.options.tileCount;
      const { width, height } = frame;
      expect([info.width, info.height]).toEqual([columns * width, rows * height]);

      let wrong = 0;
      for (let pixel = 0; pixel < frame.sceneCount * width * height; pixel++) {
        const scene = Math.floor(pixel / (width * height));
        // Habitat has scene 0 at the bottom left.
        const x = (scene % columns) * width + (pixel % width);
        const y = (rows - 1 - Math.floor(scene / columns)) * height + (Math.floor(pixel / width) % height);
        if (differs(frame.color, pixel * 4, data, (y * info.width + x) * 4, entry.maxDelta)) wrong++;
      }
      expect(wrong).toBeLessThanOrEqual(entry.edgePixels);
    });
  }

  for (const entry of modelCases()) {
    const name = `${entry.file}, ${entry.options?.shading ?? 'flat'}`;
    test(`${entry.expected ? "three.js's picture" : 'content'}: ${name}`, async () => {
      const frame = await draw('models', entry);
      await save(name, frame);
      const snapsAlike = (await onSwiftShader()) && sensorDefaults.traceAbove !== 0;
      const snaps = entry.expected === FINER_THAN_SNAPPING && !snapsAlike ? SNAPS : [];
      const others = [];
      for (const snap of snaps) others.push(await draw('models', shifted(entry, snap)));
      await expectModelPicture(entry, frame, others);
    });
  }
}

const modelCases = () =>
  casesOf('models').map((entry) => ({ ...entry, options: { clearColor: [0, 1, 1, 1], ...entry.options } }));

export async function expectModelPicture(
  { file, options, ...entry },
  { color }: Pick<Frame, 'color'>,
  others: Frame[] = [],
) {
  const expected = entry.expected ? (await readPicture(sharedPath('models', entry.expected))).data : color;
  const clear = options.clearColor.map((value) => value * 255);

  let [drawn, wrong] = [0, 0];
  for (let at = 0; at < color.length; at += 4) {
    if (differs(color, at, clear, 0, 0) || differs(expected, at, clear, 0, 0)) drawn++;
    if ([{ color }, ...others].every((frame) => differs(frame.color, at, expected, at, 24))) wrong++;
  }
  if (entry.expected) expect(wrong / drawn, file).toBeLessThanOrEqual(options.shading === 'pbr' ? 0.06 : 0.03);
  else if (file.includes('empty')) expect(drawn, file).toBe(0);
  else expect(drawn, file).toBeGreaterThan(200);
}
