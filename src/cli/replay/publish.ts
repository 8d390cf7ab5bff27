import { existsSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { Frame } from '../../index.js';
import { writeAtomically } from '../shared/atomic-file.js';
import type { Destination } from './destination.js';
import type { Product } from './products.js';
import { openVideo } from './video.js';
import { type Footage, openNpy, openPngSequence, tileBytes, type Writer } from './writers.js';

export interface Shot {
  keyframe: number;
  frame: Frame;
  scene: number;
}

const OPENERS = { png: openPngSequence, npy: openNpy, mp4: openVideo };

/** Writes the shots to all products at once. Each takes its name only when all are whole. */
export async function publish(
  destination: Destination,
  products: Product[],
  footage: Omit<Footage, 'output'>,
  shots: AsyncIterable<Shot>,
): Promise<void> {
  const writers: Writer[] = [];

  // Each product is written inside the atomic write of the one before.
  const openFrom = async ([product, ...rest]: Product[]): Promise<void> => {
    if (!product) return writeAll(products, writers, shots);
    const path = join(destination.folder, product.name);
    await writeAtomically(path, async (temporaryPath) => {
      const writer = await OPENERS[product.format](temporaryPath, { ...footage, output: product.output });
      writers.push(writer);
      await openFrom(rest).finally(() => writer.abandon());
      await destination.note(product.name, undefined);
      // A file can be renamed over another, but a folder cannot.
      if (product.format === 'png' && existsSync(path)) await rename(path, join(destination.folder, '.partial-old'));
    });
    await destination.note(product.name, product.recipe);
  };

  await destination.sweep();
  try {
    await openFrom(products);
    await destination.sweep();
  } catch (error) {
    await destination.releaseIfEmpty().catch(() => {});
    throw error;
  }
}

async function writeAll(products: Product[], writers: Writer[], shots: AsyncIterable<Shot>): Promise<void> {
  // One shot is encoded while the next is drawn.
  let writing: Promise<PromiseSettledResult<void>[]> = Promise.resolve([]);
  const written = async (): Promise<void> => {
    for (const result of await writing) if (result.status === 'rejected') throw result.reason;
  };
  try {
    for await (const { keyframe, frame, scene } of shots) {
      await written();
      writing = Promise.allSettled(
        products.map(({ output }, index) => writers[index].write(tileBytes(frame, output, scene), keyframe)),
      );
    }
  } finally {
    await written();
  }
  for (const writer of writers) await writer.finish();
}
