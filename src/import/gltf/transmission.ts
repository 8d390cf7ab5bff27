import { unit } from '../geometry.js';
import { aligned, canCombine, imageOf, texelsOf, WHITE } from '../images/texels.js';
import type { Job } from '../job.js';
import type { Material, TextureUse } from '../model.js';

/** Clear glass lets this much through. The rest stands for what its two faces reflect, and keeps the pane visible. */
const CLEAREST = 0.9;

/**
 * Makes thin glass, with no refraction, of `KHR_materials_transmission`: a blended surface that is as clear as its base
 * colour is light, and shows that colour for the rest.
 *
 * @param map Scales the transmission by its red.
 * @param metallicIsMapped Whether the metallic factor only scales a texture, and so says nothing of the glass.
 */
export async function applyTransmission(
  material: Material,
  factor: number,
  map: TextureUse | undefined,
  metallicIsMapped: boolean,
  job: Job,
): Promise<void> {
  const [red, green, blue, alpha] = material.baseColor;
  // Metal transmits nothing.
  const clearness =
    CLEAREST * unit(factor) * unit((red + green + blue) / 3) * (metallicIsMapped ? 1 : 1 - material.metallic);
  if (clearness === 0) return;
  const { alphaMode, alphaCutoff } = material;
  const texture = material.textures.baseColor;
  const use = texture ?? map;
  material.alphaMode = 'blend';
  // The alpha of the file says where there is a surface at all.
  const coverage = (value: number): number =>
    alphaMode === 'blend' ? unit(value) : alphaMode === 'mask' && value < alphaCutoff ? 0 : 1;
  if (!use || !canCombine(texture, map)) {
    if (map)
      job.warn('ignored-extension', 'a transmission texture that is compressed, or has UVs of its own, is left out.');
    material.baseColor = [red, green, blue, coverage(alpha) * (1 - clearness)];
    return;
  }
  const [colors, { data: amounts }] = aligned(
    texture ? await texelsOf(texture.image, job) : WHITE,
    map ? await texelsOf(map.image, job) : WHITE,
  );
  job.spendPixels(colors.width, colors.height, 1, 'a transmissive material');
  const data = colors.data.slice();
  for (let at = 0; at < data.length; at += 4) {
    const lightness = (data[at] + data[at + 1] + data[at + 2]) / (3 * 255);
    data[at + 3] = coverage((alpha * data[at + 3]) / 255) * (255 - clearness * lightness * amounts[at]) + 0.5;
  }
  material.baseColor = [red, green, blue, 1];
  material.textures.baseColor = { ...use, image: { ...imageOf({ ...colors, data }), linear: texture?.image.linear } };
}
