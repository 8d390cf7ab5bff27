import type { Source } from '../api/types.js';
import type { ImportContext } from './context.js';
import { decodeImage } from './images/decode-image.js';
import type { ImageRequest } from './images/request.js';
import { Job } from './job.js';
import type { ModelImage } from './model.js';
import { Reader } from './source/reader.js';
import { checkSource, labelOf } from './source/source.js';
import { refuseStandIn } from './source/stand-in.js';

/** Reads an image in any format that a model may use; of an array, the first layer. */
export async function importImage(source: Source, context: ImportContext): Promise<ModelImage> {
  return withImageFile(source, context, async (request, job) => (await decodeImage(request, job))[0]);
}

/** Reads an image's file, and decodes it within the same job. */
export async function withImageFile<T>(
  source: Source,
  context: ImportContext,
  decode: (request: ImageRequest, job: Job) => Promise<T>,
): Promise<T> {
  checkSource(source);
  const job = new Job(labelOf(source, 'image given as bytes'), context);
  return job.run(undefined, async () => {
    const { bytes } = await new Reader(job).read(source, 'the image');
    refuseStandIn(bytes, 'the image', job);
    return decode({ bytes, layers: [0], place: 'the image' }, job);
  });
}
