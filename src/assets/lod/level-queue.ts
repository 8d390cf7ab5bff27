import type { Lease } from '../memory/lease.js';
import type { CompressedGeometry } from './compressed-geometry.js';
import type { CoarserLevel } from './make-levels.js';

type LevelMaker = typeof import('./make-levels.js');

interface Waiting {
  readonly geometry: CompressedGeometry;
  readonly lockBorder: boolean;
  addLevels(levels: CoarserLevel[]): void;
}

/** The meshes that have no levels of detail yet. They get them once any sensor asks. */
export class LevelQueue {
  private readonly waiting = new Set<Waiting>();
  private maker?: LevelMaker;
  private isWanted = false;

  /** @param preloads Has the simplifier at hand from the first mesh on, since `addSensor` cannot wait for it. */
  constructor(private readonly preloads: boolean) {}

  async add(mesh: Waiting, lease: Lease): Promise<void> {
    this.waiting.add(mesh);
    lease.hold({ free: () => this.waiting.delete(mesh) });
    if (this.preloads) await this.loadMaker();
    await this.settle();
  }

  /** Gives every mesh its levels, now and from now on. While the simplifier is on its way, meshes are drawn exact. */
  enable(): void {
    this.isWanted = true;
    // A failed download is tried again, and reported, by the next call that can wait.
    this.settle().catch(() => undefined);
  }

  /** Resolves once no mesh lacks levels that are wanted. With the simplifier at hand, that is so when it returns. */
  async settle(): Promise<void> {
    if (!this.isWanted || this.waiting.size === 0) return;
    const { makeLevels } = this.maker ?? (await this.loadMaker());
    for (const mesh of this.waiting) {
      this.waiting.delete(mesh);
      mesh.addLevels(makeLevels(mesh.geometry, mesh.lockBorder));
    }
  }

  clear(): void {
    this.waiting.clear();
  }

  private async loadMaker(): Promise<LevelMaker> {
    const maker = await import('./make-levels.js');
    await maker.ready;
    this.maker = maker;
    return maker;
  }
}
