import { samplerKey, TEXTURE_ROLES } from '../../assets/materials/material-store.js';
import type { TextureArray } from '../../assets/materials/texture-store.js';
import type { Batch } from '../../assets/mesh.js';
import { ShaderStage, TextureUsage } from '../../gpu/flags.js';
import type { Gpu, Resource } from '../../gpu/gpu.js';
import { createBindGroup, createBindGroupLayout, type LayoutEntry } from '../../gpu/shader.js';
import type { Sampler } from '../../import/model.js';
import { cached } from '../../math/cached.js';
import { DEPTH_BUFFER_FORMAT } from './pass-format.js';

const { VERTEX, FRAGMENT } = ShaderStage;
const storage = (visibility: number): LayoutEntry => ({ visibility, buffer: { type: 'read-only-storage' } });
export const TEXTURE_ARRAY: LayoutEntry[] = [
  { visibility: FRAGMENT, texture: { viewDimension: '2d-array' } },
  { visibility: FRAGMENT, sampler: {} },
];

/** Keeps floors sharp at grazing angles. A pixel takes only as many samples as its footprint is long. */
const MAX_ANISOTROPY = 16;

const DEFAULT_SAMPLER: Sampler = {
  wrapU: 'repeat',
  wrapV: 'repeat',
  magFilter: 'linear',
  minFilter: 'linear',
  mipmapFilter: 'linear',
};

/** The buffers of group 0, which belong to one drawing of one atlas. */
export interface FrameResources {
  instances: GPUBuffer;
  joints: GPUBuffer;
  tiles: GPUBuffer;
  lights: GPUBuffer;
  projections: GPUBuffer;
  shadows: GPUBuffer;
  styles: GPUBuffer;
  occluderDepth: GPUTexture | undefined;
  shadowMaps: GPUTexture | undefined;
  ambientOcclusion: GPUTexture | undefined;
  probes: GPUTexture | undefined;
}

/** What the camera's drawing of an atlas shares with that of its shadow maps. */
export type SharedResources = Omit<FrameResources, 'instances' | 'projections'>;

/** The mesh shaders' bind groups, in the order that `shaders/mesh-interface.wgsl` and `shaders/pbr.wgsl` declare. */
export class Bindings {
  readonly pipelineLayout: GPUPipelineLayout;
  private readonly frameLayout: GPUBindGroupLayout;
  private readonly batchLayout: GPUBindGroupLayout;
  /** 1x1 stand-ins for what a draw does not use. */
  private readonly white: GPUTexture;
  private readonly noShadows: GPUTexture;
  private readonly probeSampler: GPUSampler;
  private readonly shadowSampler: GPUSampler;
  private readonly samplers = new Map<string, GPUSampler>();
  /** Bind groups by `isotropic`, batch and texture override, each with its resources, which change as pools grow. */
  private readonly groups = [0, 1].map(
    () => new WeakMap<Batch, Map<TextureArray | undefined, { group: GPUBindGroup; uses: Resource[] }>>(),
  );

  constructor(
    private readonly gpu: Gpu,
    private readonly pbr: boolean,
  ) {
    const { device } = gpu;
    const maps = pbr ? [storage(FRAGMENT), ...TEXTURE_ROLES.slice(1).flatMap(() => TEXTURE_ARRAY)] : [];
    this.frameLayout = createBindGroupLayout(device, [
      ...Array(2).fill(storage(VERTEX)),
      ...Array(2).fill(storage(VERTEX | FRAGMENT)),
      ...Array(3).fill(storage(FRAGMENT)),
      { visibility: VERTEX | FRAGMENT, texture: { sampleType: 'unfilterable-float' } },
      { visibility: FRAGMENT, texture: { sampleType: 'depth', viewDimension: '2d-array' } },
      { visibility: FRAGMENT, texture: {} },
      ...TEXTURE_ARRAY,
      { visibility: FRAGMENT, sampler: { type: 'non-filtering' } },
    ]);
    this.batchLayout = createBindGroupLayout(device, [
      ...Array(2).fill(storage(VERTEX | FRAGMENT)),
      ...TEXTURE_ARRAY,
      ...maps,
    ]);
    this.pipelineLayout = device.createPipelineLayout({ bindGroupLayouts: [this.frameLayout, this.batchLayout] });

    const { TEXTURE_BINDING, COPY_DST } = TextureUsage;
    this.white = gpu.createTexture('white', { format: 'rgba8unorm', size: [1, 1], usage: TEXTURE_BINDING | COPY_DST });
    device.queue.writeTexture({ texture: this.white }, Uint8Array.of(255, 255, 255, 255), {}, [1, 1]);
    this.noShadows = gpu.createTexture('no shadows', {
      format: DEPTH_BUFFER_FORMAT,
      size: [1, 1],
      usage: TEXTURE_BINDING,
    });
    this.shadowSampler = device.createSampler();
    this.probeSampler = device.createSampler({ magFilter: 'linear', minFilter: 'linear' });
  }

  frame(resources: FrameResources): GPUBindGroup {
    const { instances, joints, tiles, lights, projections, styles, shadows } = resources;
    const buffers = [instances, joints, projections, styles, tiles, lights, shadows].map((buffer) => ({ buffer }));
    return createBindGroup(this.gpu.device, 'frame', this.frameLayout, [
      ...buffers,
      (resources.occluderDepth ?? this.white).createView(),
      (resources.shadowMaps ?? this.noShadows).createView({ dimension: '2d-array' }),
      (resources.ambientOcclusion ?? this.white).createView(),
      (resources.probes ?? this.white).createView({ dimension: '2d-array' }),
      this.probeSampler,
      this.shadowSampler,
    ]);
  }

  /** @param isotropic Leaves out anisotropic filtering. */
  batch(batch: Batch, textureOverride: TextureArray | undefined, isotropic: boolean): GPUBindGroup {
    const known = this.groups[Number(isotropic)].get(batch)?.get(textureOverride);
    return known && this.gpu.areLive(known.uses)
      ? known.group
      : this.createBatchGroup(batch, textureOverride, isotropic);
  }

  private createBatchGroup(batch: Batch, textureOverride: TextureArray | undefined, isotropic: boolean): GPUBindGroup {
    const uses: Resource[] = [];
    const bindBuffer = (buffer: GPUBuffer): GPUBindingResource => {
      uses.push(buffer);
      return { buffer };
    };
    const bindTexture = (role: number): GPUBindingResource[] => {
      const binding = batch.textures[role];
      const texture = ((role === 0 && textureOverride) || binding?.array)?.resource ?? this.white;
      uses.push(texture);
      return [
        texture.createView({ dimension: '2d-array' }),
        this.sampler(binding?.sampler ?? DEFAULT_SAMPLER, isotropic),
      ];
    };
    const resources = [bindBuffer(batch.vertices.resource), bindBuffer(batch.indices.resource), ...bindTexture(0)];
    if (this.pbr && batch.materials) {
      resources.push(bindBuffer(batch.materials.resource));
      for (let role = 1; role < TEXTURE_ROLES.length; role++) resources.push(...bindTexture(role));
    }
    const group = createBindGroup(this.gpu.device, 'batch', this.batchLayout, resources);
    cached(this.groups[Number(isotropic)], batch, () => new Map()).set(textureOverride, { group, uses });
    return group;
  }

  private sampler(sampler: Sampler, isotropic: boolean): GPUSampler {
    const { wrapU, wrapV, magFilter, minFilter, mipmapFilter } = sampler;
    // A clamp at 0 would count every sample as magnified. Under a half, the nearest level is still the first.
    const levels = mipmapFilter === 'none' ? { lodMaxClamp: 0.25 } : { mipmapFilter };
    const isLinear = [magFilter, minFilter, mipmapFilter].every((filter) => filter === 'linear');
    const maxAnisotropy = isLinear && !isotropic && this.gpu.filtersAnisotropically ? MAX_ANISOTROPY : 1;
    return cached(this.samplers, `${samplerKey(sampler)} ${maxAnisotropy}`, () =>
      this.gpu.device.createSampler({
        addressModeU: wrapU,
        addressModeV: wrapV,
        magFilter,
        minFilter,
        maxAnisotropy,
        ...levels,
      }),
    );
  }
}
