import { ManyviewError } from '../api/errors.js';
import type { Pixels } from '../api/types.js';
import type { ModelReader } from './model-reader.js';

/** `mjtTexture`. */
export const TextureType = { Flat: 0, Cube: 1, Skybox: 2 } as const;

/** A texture's bytes as RGBA. */
export function pixelsOf(reader: ModelReader, texture: number): Pixels {
  const [width, height, first] = (['tex_width', 'tex_height', 'tex_adr'] as const).map((name) =>
    reader.number(name, texture),
  );
  const channels = reader.number('tex_nchannel', texture, 3);
  if (!(channels >= 1 && channels <= 4)) {
    throw new ManyviewError('invalid-argument', `model.tex_nchannel[${texture}] must be from 1 to 4, not ${channels}.`);
  }
  const bytes = reader.range('tex_data', first, width * height * channels);
  const data = new Uint8Array(4 * width * height).fill(255);
  // One channel is grey, and two are grey and alpha.
  const sources = channels < 3 ? [0, 0, 0, 1].slice(0, channels + 2) : [0, 1, 2, 3].slice(0, channels);
  for (const [channel, source] of sources.entries()) {
    for (let texel = 0; texel < width * height; texel++)
      data[4 * texel + channel] = bytes[first + channels * texel + source];
  }
  return { width, height, data };
}
