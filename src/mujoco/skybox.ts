import { ManyviewError } from '../api/errors.js';
import type { Pixels, Renderer } from '../api/types.js';
import { cubeTexel, faceOf } from './cube-faces.js';
import type { ModelReader } from './model-reader.js';
import { pixelsOf, TextureType } from './textures.js';

/** Wider than this, a background gains little in a tile and takes long to make. */
const MAX_SKY_WIDTH = 1024;
/** Narrower than this, the edges of the cube show as steps. */
const MIN_SKY_WIDTH = 256;

/** The model's first skybox as an equirectangular map, if it has one. */
export function skyboxOf(reader: ModelReader): Pixels | undefined {
  const texture = Array.from(reader.array('tex_type')).indexOf(TextureType.Skybox);
  if (texture < 0) return undefined;
  const cube = pixelsOf(reader, texture);
  const width = Math.min(Math.max(4 * cube.width, MIN_SKY_WIDTH), MAX_SKY_WIDTH);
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

/** An environment map stays for the renderer's life, so a sky is named by its texels, and models with equal ones share it. */
export async function addSkybox(renderer: Renderer, sky: Pixels): Promise<string> {
  // FNV-1a.
  let hash = 0x811c9dc5;
  for (const byte of sky.data) hash = Math.imul(hash ^ byte, 0x01000193);
  const name = `mujoco skybox ${(hash >>> 0).toString(16)}`;
  try {
    await renderer.addEnvironmentMap(name, sky);
  } catch (error) {
    if (!(error instanceof ManyviewError && error.code === 'name-in-use')) throw error;
  }
  return name;
}
