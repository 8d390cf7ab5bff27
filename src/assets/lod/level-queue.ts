import type { Gpu } from '../../gpu/gpu.js';
import type { Lease } from '../memory/lease.js';
import type { Level, Triangles } from '../mesh.js';

type LevelTools = typeof import('./level-tools.js');

export interface CoarserLevel extends Triangles {
  /** How far the level strays from the mesh, in the mesh's units. */
  readonly error: number;
}

interface Waiting {
  readonly exact: Level;
  readonly vertexCount: number;
  /** For a chunk, whose neighbours may be drawn at another level. */
  readonly lockBorder: boolean;
  addLevels(levels: CoarserLevel[]): void;
}

/** The meshes that have no levels of detail yet. They get them once any sensor asks. */
export class LevelQueue {
  /** Each with the host's copy of its geometry, if there is one. Else the GPU's is read back. */
  private readonly waiting = new Map<Waiting, { restore(): Triangles } | undefined>();
  private tools?: LevelTools;
  private isWanted = false;

  /** @param staysReady Keeps the simplifier and each geometry at hand, so that `enable` is done when it returns. */
  constructor(
    private readonly gpu: Gpu,
    private readonly staysReady: boolean,
  ) {}

  async add(mesh: Waiting, geometry: Triangles, lease: Lease): Promise<void> {
    lease.hold({ free: () => this.waiting.delete(mesh) });
    // By way of the compressed copy even where levels are wanted now, so that they are the same whichever came first.
    if (this.staysReady)
      this.waiting.set(mesh, new (await this.loadTools()).CompressedGeometry(geometry, mesh.exact.batch.layout));
    else this.waiting.set(mesh, this.isWanted ? { restore: () => geometry } : undefined);
    await this.settle();
  }

  /** Gives every mesh its levels, now and from now on. Until a mesh has them, it is drawn exact. */
  enable(): void {
    this.isWanted = true;
    // A failure is met again, and reported, by the next call that can wait.
    this.settle().catch(() => undefined);
  }

  /** Resolves once no mesh lacks levels that are wanted. */
  async settle(): Promise<void> {
    if (!this.isWanted || this.waiting.size === 0) return;
    const { readBack, simplify } = this.tools ?? (await this.loadTools());
    for (const [mesh, kept] of this.waiting) {
      const geometry = kept?.restore() ?? (await readBack(this.gpu, mesh.exact, mesh.vertexCount));
      // Meanwhile its file may have gone, or another call have served it.
      if (!this.waiting.has(mesh)) continue;
      const levels = simplify(geometry, mesh.exact.batch.layout, mesh.lockBorder);
      this.waiting.delete(mesh);
      mesh.addLevels(levels.map((level) => ({ ...level, vertices: geometry.vertices })));
    }
  }

  clear(): void {
    this.waiting.clear();
  }

  private async loadTools(): Promise<LevelTools> {
    const tools = await import('./level-tools.js');
    await tools.ready;
    this.tools = tools;
    return tools;
  }
}
