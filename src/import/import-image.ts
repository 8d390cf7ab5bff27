import type { Source } from '../api/types.js';
import type { ImportContext } from './context.js';
import { refuseStandIn } from './detect-format.js';
import { decodeImage } from './images/decode-image.js';
import { Job } from './job.js';
import type { ModelImage } from './model.js';
import { Reader } from './source/reader.js';
import { checkSource, labelOf } from './source/source.js';

/** Reads an image in any format that a model may use; of an array, the first layer. */
export async function importImage(source: Source, context: ImportContext): Promise<ModelImage> {
  checkSource(source);
  const job = new Job(labelOf(source, 'image given as bytes'), context);
  return job.run(undefined, async () => {
    const { bytes } = await new Reader(job).read(source, 'the image');
    refuseStandIn(bytes, 'the image', job);
    const [image] = await decodeImage({ bytes, layers: [0], place: 'the image' }, job);
    return image;
  });
}
