interface LevelLayout {
  /** Rounded up to whole blocks, as copies need them. */
  width: number;
  height: number;
  bytesPerRow: number;
  bytes: number;
}

/** Holds for the formats used here: all uncompressed ones have 4 bytes a texel, and all blocks are 4x4. */
export function levelLayout(format: GPUTextureFormat, width: number, height: number, level: number): LevelLayout {
  const side = /^(bc|etc2|astc)/.test(format) ? 4 : 1;
  const blockBytes = side === 1 ? 4 : /^(bc1|etc2-rgb8)/.test(format) ? 8 : 16;
  const columns = Math.ceil(Math.max(1, width >> level) / side);
  const rows = Math.ceil(Math.max(1, height >> level) / side);
  const bytesPerRow = columns * blockBytes;
  return { width: columns * side, height: rows * side, bytesPerRow, bytes: bytesPerRow * rows };
}

export function layerBytes(format: GPUTextureFormat, width: number, height: number, levels: number): number {
  let bytes = 0;
  for (let level = 0; level < levels; level++) bytes += levelLayout(format, width, height, level).bytes;
  return bytes;
}

export function textureBytes(texture: GPUTexture): number {
  const { format, width, height, mipLevelCount, depthOrArrayLayers, sampleCount } = texture;
  return layerBytes(format, width, height, mipLevelCount) * depthOrArrayLayers * sampleCount;
}
