import { formatBytes } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import { cached } from '../math/cached.js';
import { deviceName } from './device.js';
import { PendingWork } from './pending-work.js';
import { textureBytes } from './texture-formats.js';

export type Resource = GPUBuffer | GPUTexture;
export type IdleWait = <T>(work: Promise<T>) => Promise<T>;

// One listener a device, not one a renderer: a listener lives as long as the caller's device does.
const losses = new WeakMap<GPUDevice, { error?: ManyviewError }>();
const anisotropyVerdicts = new WeakMap<GPUDevice, boolean>();

/** Firefox looks for finished work on each submission, and otherwise only every 100 ms. */
const POLLS_RARELY = /Firefox\//.test(globalThis.navigator?.userAgent ?? '');

function watchForLoss(device: GPUDevice): { error?: ManyviewError } {
  const loss: { error?: ManyviewError } = {};
  device.lost.then(({ reason, message }) => {
    const remedy = 'Destroy this renderer, create another, and add the files and scenes again.';
    loss.error = new ManyviewError(
      'device-lost',
      `The GPU device (${deviceName(device)}) was lost: ${message || reason}. ${remedy}`,
    );
  });
  return loss;
}

/** A renderer's use of a device: what it has allocated there, and whether the device can still be trusted. */
export class Gpu {
  /** The size of all live buffers and textures. */
  bytes = 0;
  destroyed = false;
  /** False for a driver whose anisotropic filter spoils textures. */
  filtersAnisotropically = true;
  /** Commands in callers' encoders, which may not have been submitted yet. */
  readonly pending = new PendingWork();
  private readonly sizes = new Map<Resource, number>();
  private readonly loss: { error?: ManyviewError };
  private fault?: ManyviewError;
  private waiters = 0;
  private nudges?: ReturnType<typeof setInterval>;

  constructor(
    readonly device: GPUDevice,
    private readonly ownsDevice: boolean,
    private readonly idleWait: IdleWait | undefined,
  ) {
    this.loss = cached(losses, device, () => watchForLoss(device));
  }

  /** Tries the filter where the driver may be Mesa's. Firefox does not name its adapters. */
  async probe(): Promise<void> {
    const { device } = this;
    const info = device.adapterInfo;
    if (info?.architecture && info.vendor !== 'mesa') return;
    this.filtersAnisotropically =
      anisotropyVerdicts.get(device) ?? (await (await import('./anisotropy-probe.js')).hasSharpAnisotropy(this));
    anisotropyVerdicts.set(device, this.filtersAnisotropically);
  }

  createBuffer(label: string, size: number, usage: number): GPUBuffer {
    return this.track(this.device.createBuffer({ label: `manyview ${label}`, size, usage }), size);
  }

  createTexture(label: string, descriptor: GPUTextureDescriptor): GPUTexture {
    const texture = this.device.createTexture({ ...descriptor, label: `manyview ${label}` });
    return this.track(texture, textureBytes(texture));
  }

  /** Destroys a buffer or a texture, once the work that is already recorded has finished. */
  release(resource: Resource | undefined): void {
    const bytes = resource && this.sizes.get(resource);
    if (!resource || bytes === undefined) return;
    this.sizes.delete(resource);
    this.pending.afterwards(() => {
      this.bytes -= bytes;
      resource.destroy();
    });
  }

  /** Unlike `release`, makes the submission of any command that uses the buffer fail. */
  destroyNow(buffer: GPUBuffer): void {
    buffer.destroy();
    this.release(buffer);
  }

  areLive(resources: readonly Resource[]): boolean {
    for (const resource of resources) if (!this.sizes.has(resource)) return false;
    return true;
  }

  /** Records into the caller's encoder, or else into one of our own that is submitted at once. */
  record(label: string, commands: (encoder: GPUCommandEncoder) => void, callers?: GPUCommandEncoder): void {
    const encoder = callers ?? this.device.createCommandEncoder({ label: `manyview ${label}` });
    commands(encoder);
    if (!callers) this.device.queue.submit([encoder.finish()]);
  }

  /** Runs `work` now, and resolves to what the device makes of it. WebGPU itself reports failure only to a console. */
  watch(work: () => void): Promise<ManyviewError | undefined> {
    const { device } = this;
    const filters = ['validation', 'internal', 'out-of-memory'] as const;
    for (const filter of filters) device.pushErrorScope(filter);
    let verdicts: Promise<GPUError | null>[];
    try {
      work();
    } finally {
      verdicts = filters.map(() => device.popErrorScope().catch(() => null));
    }
    const { bytes } = this;
    return Promise.all(verdicts).then(([memory, internal, validation]) => {
      if (memory) {
        const message = `The GPU (${deviceName(device)}) ran out of memory, with ${formatBytes(bytes)} needed in all.`;
        return new ManyviewError('out-of-memory', `${message} Use fewer or smaller scenes, outputs or textures.`);
      }
      const error = internal ?? validation;
      return error ? new ManyviewError('gpu-error', `The GPU refused the work: ${error.message}`) : undefined;
    });
  }

  /** Like `watch`, for work on shared assets that cannot be undone: if it fails, no later frame can be trusted. */
  watchVital(work: () => void): void {
    this.watch(work).then((error) => {
      this.fault ??= error;
    });
  }

  /** Creates a resource, and rejects if the device has no room for it. */
  async tryCreate<R extends Resource>(create: () => R): Promise<R> {
    let resource!: R;
    const error = await this.watch(() => {
      resource = create();
    });
    const failure = this.failure ?? error;
    if (!failure) return resource;
    this.release(resource);
    throw failure;
  }

  /** Awaits a promise that settles only once the device has caught up, through the platform's idle wait if it has one. */
  waitFor<T>(work: Promise<T>): Promise<T> {
    if (this.idleWait) return this.idleWait(work);
    if (!POLLS_RARELY) return work;
    if (this.waiters++ === 0) this.nudges = setInterval(() => this.device.queue.submit([]), 1);
    return work.finally(() => {
      if (--this.waiters === 0) clearInterval(this.nudges);
    });
  }

  /** Why nothing more can be drawn, if that is so. */
  get failure(): ManyviewError | undefined {
    return this.destroyed ? destroyedError('renderer') : (this.loss.error ?? this.fault);
  }

  assertUsable(): void {
    const { failure } = this;
    if (failure) throw failure;
  }

  destroy(): void {
    this.destroyed = true;
    this.pending.revokeAll();
    for (const resource of this.sizes.keys()) this.release(resource);
    if (this.ownsDevice) this.device.destroy();
  }

  private track<R extends Resource>(resource: R, bytes: number): R {
    this.sizes.set(resource, bytes);
    this.bytes += bytes;
    return resource;
  }
}

export function destroyedError(what: 'renderer' | 'sensor'): ManyviewError {
  return new ManyviewError('destroyed', `The ${what} was destroyed. Create a new one.`);
}
