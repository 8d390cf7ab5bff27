import { ManyviewError } from '../api/errors.js';
import type { Pixels } from '../api/types.js';
import { cubeTexel, faceOf } from './cube-faces.js';
import type { ModelReader } from './model-reader.js';

/** `mjtTexture`. */
export const TextureType = { Flat: 0, Cube: 1, Skybox: 2 } as const;

/** Wider than this, a background gains little in a tile and takes long to make. */
const MAX_SKY_WIDTH = 1024;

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

/** The model's first skybox as an equirectangular map, if it has one. */
export function skyboxOf(reader: ModelReader): Pixels | undefined {
  const texture = Array.from(reader.array('tex_type')).indexOf(TextureType.Skybox);
  if (texture < 0) return undefined;
  const cube = pixelsOf(reader, texture);
  const width = Math.min(Math.max(4 * cube.width, 64), MAX_SKY_WIDTH);
  const height = width / 2;
  const data = new Uint8Array(4 * width * height);
  const direction = [0, 0, 0];
  for (let row = 0; row < height; row++) {
    const polar = (Math.PI * (row + 0.5)) / height;
    for (let column = 0; column < width; column++) {
      const longitude = 2 * Math.PI * ((column + 0.5) / width - 0.5);
      // The map's own +Y is at its top, whatever is up in the world. MuJoCo turns the world's +Z to the cube's +Y.
      direction[0] = Math.sin(polar) * Math.sin(longitude);
      direction[1] = -Math.sin(polar) * Math.cos(longitude);
      direction[2] = -Math.cos(polar);
      sample(cube, cubeTexel(cube, faceOf(direction), direction), data, 4 * (row * width + column));
    }
  }
  return { width, height, data };
}

/** Filters bilinearly at a place that is at least half a texel inside the image. */
function sample({ width, data }: Pixels, [x, y]: number[], out: Uint8Array, at: number): void {
  const [left, top] = [Math.floor(x - 0.5), Math.floor(y - 0.5)];
  const [across, down] = [x - 0.5 - left, y - 0.5 - top];
  const [right, below] = [across > 0 ? 4 : 0, down > 0 ? 4 * width : 0];
  for (let channel = 0; channel < 4; channel++) {
    const i = 4 * (top * width + left) + channel;
    const upper = data[i] + (data[i + right] - data[i]) * across;
    const lower = data[i + below] + (data[i + below + right] - data[i + below]) * across;
    out[at + channel] = Math.round(upper + (lower - upper) * down);
  }
}
