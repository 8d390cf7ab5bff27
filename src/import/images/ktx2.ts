import { KHR_DF_TRANSFER_LINEAR, read } from 'ktx-parse';
import { loadDecoder } from '../decoders/load-decoder.js';
import type { Job } from '../job.js';
import { limits } from '../limits.js';
import type { ModelImage } from '../model.js';
import { wholeBytes } from '../source/source.js';
import { viewOf } from '../text.js';
import { inflateLevel } from './inflate-level.js';
import { BC1_RGB, formatOf, hasClearTexel, needsTranscoder, toRgba } from './ktx2-formats.js';
import { assemble, checkPyramid, isPowerOfTwo, levelSize, type Pyramid, takesBlocks } from './levels.js';
import { checkLayers, type ImageRequest } from './request.js';

/** Decodes layers of a KTX2 2D texture or array. */
export async function decodeKtx2(request: ImageRequest, job: Job): Promise<ModelImage[]> {
  const { place } = request;
  const unsupported = (what: string): Error =>
    job.error('unsupported-format', `${place} ${what}. Convert it to a 2D texture of Basis or RGBA8.`);
  // The parser would read past the end of a view, and loops by the level count.
  const bytes = wholeBytes(request.bytes);
  if (bytes.length < 104 || viewOf(bytes).getUint32(40, true) > 32) throw new Error('its header is invalid');
  const container = read(bytes);
  const { vkFormat, keyValue } = container;
  if (container.pixelDepth > 1 || container.faceCount > 1) throw unsupported('is a volume or a cube map');
  const layerCount = Math.max(container.layerCount, 1);
  const pyramid: Pyramid = {
    width: container.pixelWidth,
    height: Math.max(container.pixelHeight, 1),
    levelCount: container.levels.length,
    bottomUp: String(keyValue.KTXorientation)[1] === 'u',
    // Magnum, which makes Habitat's files, calls every image linear, whatever it holds.
    linear:
      container.dataFormatDescriptor[0]?.transferFunction === KHR_DF_TRANSFER_LINEAR &&
      !/^Magnum/.test(String(keyValue.KTXwriter)),
    swizzle: /^(?!rgba)[rgba01]{4}$/.exec(String(keyValue.KTXswizzle))?.[0],
  };
  checkPyramid(pyramid);
  checkLayers(request, layerCount, job);
  job.spendPixels(pyramid.width, pyramid.height, layerCount, place);
  for (const { uncompressedByteLength: size } of container.supercompressionScheme ? container.levels : []) {
    if (size > limits.inflatedBytes)
      throw job.tooLarge(`the size in bytes of a level of ${place}`, size, limits.inflatedBytes);
  }
  if (needsTranscoder(vkFormat)) {
    // No block holds more than a byte a texel, and the transcoder allocates what the level states.
    const most = layerCount * (pyramid.width + 12) * (pyramid.height + 12);
    if (container.levels.some((level) => level.uncompressedByteLength > most)) throw new Error('a level is too long');
    return (await loadDecoder(import('./basis.js'))).transcodeKtx2(pyramid, request, job);
  }

  const format = formatOf(vkFormat);
  if (!format) throw unsupported(`has the VkFormat ${vkFormat}`);
  const levels = await Promise.all(
    container.levels.map((_, level) => {
      const { width, height } = levelSize(pyramid, level);
      const blockCount = Math.ceil(width / 4) * Math.ceil(height / 4);
      const layerBytes =
        'channels' in format ? width * height * format.channels.length : blockCount * format.blockBytes;
      return inflateLevel(container, level, layerCount * layerBytes);
    }),
  );
  const stored = (layer: number, level: number): Uint8Array => {
    const layerBytes = levels[level].length / layerCount;
    return levels[level].subarray(layer * layerBytes, (layer + 1) * layerBytes);
  };

  const { swizzle = 'rgba' } = pyramid;
  const decodeLayer = async (layer: number): Promise<ModelImage> => {
    if ('channels' in format) {
      return assemble(pyramid, 'rgba8unorm', (level) => toRgba(stored(layer, level), format, swizzle), request, job);
    }
    const { name, native, dxgi } = format;
    const opaque = vkFormat === BC1_RGB || vkFormat === BC1_RGB + 1;
    const keep = ((isPowerOfTwo(pyramid) && !pyramid.swizzle) || !dxgi) && !(opaque && hasClearTexel(stored(layer, 0)));
    if (native && keep && takesBlocks(native, pyramid, job)) {
      if (pyramid.swizzle) job.warn('ignored-extension', `${place} is ${name}, and is drawn without its KTXswizzle.`);
      return assemble(pyramid, native, (level) => stored(layer, level), request, job);
    }
    if (!dxgi) throw unsupported(`is ${name} of ${pyramid.width}x${pyramid.height}, which this device does not take`);
    const { decodeBlocks } = await loadDecoder(import('./basis.js'));
    const decoded = await Promise.all(
      levels.map((_, level) => decodeBlocks(stored(layer, level), dxgi, levelSize(pyramid, level))),
    );
    return assemble(
      pyramid,
      'rgba8unorm',
      (level) => toRgba(decoded[level], { channels: 'rgba' }, opaque ? swizzle.replaceAll('a', '1') : swizzle),
      request,
      job,
    );
  };
  return Promise.all(request.layers.map(decodeLayer));
}
