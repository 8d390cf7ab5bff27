import { atlasSize, type Task } from '../contenders/contender.js';
import type { Manyview } from '../contenders/manyview.js';
import { drawFrames, medianTiming, pictureFrame, timeRatio } from '../contenders/turn.js';
import type { Figure } from '../support/figures.js';
import { suiteOptions } from '../support/options.js';
import { output } from '../support/paths.js';
import { percentOff, savePicture, silhouette } from '../support/pictures.js';
import { report } from '../support/report.js';
import { adapterOf } from './devices.js';
import { timeInTurns } from './tasks.js';

export interface Variant {
  name: string;
  contender: Manyview;
  /** The most that its frame may cost, as a multiple of the first variant's. */
  atMost?: number;
  /**
   * Checks its atlas against the first variant's. A feature that did nothing, or drew something other than was asked,
   * would otherwise pass for a cheap one.
   */
  isRight?(atlas: Uint8Array, plain: Uint8Array): boolean;
}

export function looksAlike(atlas: Uint8Array, plain: Uint8Array): boolean {
  return percentOff(atlas, plain) <= 3;
}

/** The same surfaces cover the same pixels, in other colours. */
export function isRelit(atlas: Uint8Array, plain: Uint8Array): boolean {
  return Buffer.compare(atlas, plain) !== 0 && looksAlike(silhouette(atlas), silhouette(plain));
}

/** Has variants of a task take turns, and reports the frame time of each against that of the first. */
export async function reportCosts(title: string, task: Task, variants: Variant[]): Promise<void> {
  const { suite, rounds } = suiteOptions();
  const contenders = variants.map(({ contender }) => contender);
  const turns = await timeInTurns(contenders, rounds);

  const [plain] = variants;
  const figures: Figure[] = [];
  for (const [index, { name, contender, atMost, isRight }] of variants.entries()) {
    await drawFrames(contender, pictureFrame);
    const pixels = contender.atlas();
    if (pixels.length > 0) savePicture(`${suite}.${name.replaceAll(/\W+/g, '-')}`, atlasSize(task), pixels);
    if (index === 0) continue;
    if (isRight?.(pixels, plain.contender.atlas()) === false) {
      throw new Error(`The picture with ${name} is wrong, so its time means nothing. See ${output}.`);
    }
    figures.push({
      name: `frame time, ${name} against ${plain.name}`,
      value: timeRatio(turns[index], turns[0]),
      unit: '×',
      atMost,
    });
  }

  const rows = turns.map(medianTiming).map(({ frame, host }, index) => [variants[index].name, frame, host]);
  const adapter = adapterOf(plain.contender.renderer.device);
  report(suite, { title, adapter, table: { columns: ['variant', 'frame ms', 'host ms'], rows }, figures });
  for (const { renderer } of contenders) renderer.destroy();
}
