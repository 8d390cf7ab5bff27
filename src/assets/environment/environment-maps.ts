import { ManyviewError, unknownName } from '../../api/errors.js';
import type { Gpu } from '../../gpu/gpu.js';
import type { FloatImage } from '../../import/images/radiance.js';
import type { TextureArray, TextureSlot, TextureStore } from '../materials/texture-store.js';
import type { Lease } from '../memory/lease.js';

export interface EnvironmentMap {
  /** The map as it was given, in an array with the others of its size. */
  readonly sky: TextureSlot;
  /** The map's slot in `EnvironmentMaps.probes`. */
  readonly probe: TextureSlot;
  /** What a 1 in either texture stands for. */
  readonly scale: number;
}

/** Environment maps by name. */
export class EnvironmentMaps {
  /** One array holds the probes of all maps, so scenes with different maps share their draws. */
  probes: TextureArray | undefined;
  private readonly maps = new Map<string, EnvironmentMap>();

  constructor(
    private readonly gpu: Gpu,
    private readonly textures: TextureStore,
  ) {}

  get(name: string): EnvironmentMap {
    const map = this.maps.get(name);
    if (map) return map;
    throw unknownName('environment map', name, this.maps, 'addEnvironmentMap');
  }

  async add(name: string, image: FloatImage, lease: Lease): Promise<void> {
    const { gpu, maps } = this;
    if (maps.has(name))
      throw new ManyviewError('name-in-use', `An environment map named "${name}" exists. Choose another name.`);
    const { prefilter } = await import('./prefilter.js');
    const made = prefilter(image, gpu.device.limits.maxTextureDimension2D);
    const requests = [made.probe, made.sky].map((image) => ({ image, srgb: false, generateMipmaps: false }));
    const [probe, sky] = await this.textures.add(requests, lease);
    gpu.assertUsable();
    this.probes ??= probe.array;
    if (probe.array !== this.probes)
      throw new ManyviewError(
        'limit-exceeded',
        `"${name}" is one too many: this device holds ${maps.size} environment maps.`,
      );
    maps.set(name, { sky, probe, scale: made.scale });
  }
}
