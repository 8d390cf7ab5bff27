import { BufferUsage } from '../../gpu/flags.js';
import type { Gpu } from '../../gpu/gpu.js';
import { type VertexLayout, vertexLayout } from '../../gpu/layouts.js';
import { BOX } from '../../math/box.js';
import { isConvex, measureClusters, measureJoints } from '../analyze/mesh-bounds.js';
import { isClosed, isSolid } from '../analyze/solid.js';
import { CompressedGeometry } from '../lod/compressed-geometry.js';
import { simplify } from '../lod/simplify.js';
import type { Lease } from '../memory/lease.js';
import { type Allocation, bufferPool, type Pool } from '../memory/pool.js';
import type { Level, Mesh, MeshStyle, PackedGeometry, Triangles } from '../mesh.js';
import { loadOptimizer, MAX_TRIVIAL_TRIANGLES, type Optimizer } from '../pack/optimizer.js';
import { BatchTable } from './batch-table.js';
import { IndexEncoder, type IndexPlan, MAX_PULLED_MESHES_PER_FILE, planIndices } from './index-encoder.js';

/** The file that meshes belong to. */
export interface MeshOwner {
  readonly lease: Lease;
  /** Counts `addFile` calls. */
  readonly number: number;
  /** About how much of the file is still to come, so that a buffer grows once for all of it. */
  expectedVertices: number;
  expectedIndices: number;
  pulledMeshes: number;
}

interface StoredMesh {
  readonly mesh: Mesh;
  readonly style: MeshStyle;
  readonly faceted: boolean;
  readonly vertices: Allocation<GPUBuffer>;
  readonly vertexCount: number;
  readonly owner: MeshOwner;
  /** One of several chunks, whose borders have to stay where they meet. */
  readonly hasNeighbors: boolean;
}

/** The combined vertex and index buffers. */
export class MeshStore {
  readonly batches = new BatchTable();
  optimizer?: Optimizer;
  private readonly rigid: { layout: VertexLayout; pool: Pool<GPUBuffer> };
  private readonly skinned: { layout: VertexLayout; pool: Pool<GPUBuffer> };
  private readonly indices: Pool<GPUBuffer>;
  private readonly unsimplified = new Map<StoredMesh, CompressedGeometry>();
  private wantsLevels = false;
  private readonly indexEncoder = new IndexEncoder();

  constructor(
    private readonly gpu: Gpu,
    pbr: boolean,
  ) {
    [this.rigid, this.skinned] = [false, true].map((skinned) => {
      const layout = vertexLayout(pbr, skinned);
      const name = skinned ? 'skinned vertices' : 'vertices';
      return { layout, pool: bufferPool(gpu, name, layout.bytes, BufferUsage.VERTEX | BufferUsage.STORAGE) };
    });
    this.indices = bufferPool(gpu, 'indices', 4, BufferUsage.INDEX | BufferUsage.STORAGE);
  }

  layoutOf(style: MeshStyle): VertexLayout {
    return (style.skinned ? this.skinned : this.rigid).layout;
  }

  async loadOptimizer(): Promise<void> {
    this.optimizer ??= await loadOptimizer();
  }

  async add(geometry: PackedGeometry, style: MeshStyle, owner: MeshOwner, hasNeighbors: boolean): Promise<Mesh> {
    const { layout, pool } = style.skinned ? this.skinned : this.rigid;
    const { lease } = owner;
    const vertexCount = geometry.vertices.length / layout.words;
    const vertices = lease.hold(await pool.allocate(vertexCount, owner.expectedVertices));
    const plan = planFor(owner, geometry.indices, vertexCount);
    // Most meshes have two indices to a word, and some a half word to spare.
    const indices = lease.hold(await this.indices.allocate(plan.words, owner.expectedIndices * 0.501));
    owner.expectedVertices -= vertexCount;
    owner.expectedIndices -= geometry.indices.length;

    const boxes = measureClusters(geometry, layout);
    const jointBoxes = style.skinned ? measureJoints(geometry, layout) : undefined;
    const clusters = boxes.length > BOX && !style.skinned ? { ...geometry.clusters, boxes } : undefined;
    const box = boxes.slice(0, BOX);
    const convex = style.topology === 'triangles' && !style.skinned && isConvex(geometry, layout, box);
    const mesh: Mesh = { box, levels: [], jointBoxes, convex };
    const stored = { mesh, style, faceted: geometry.faceted, vertices, vertexCount, owner, hasNeighbors };
    this.gpu.device.queue.writeBuffer(vertices.page.resource, vertices.offset * layout.bytes, geometry.vertices);
    const solid = mayHideBackFaces(style) && isSolid(geometry, layout);
    mesh.levels.push(this.addLevel(stored, geometry.indices, plan, indices, { error: 0, clusters, solid }));

    // An error measured at rest says little about a bent limb, so skinned meshes stay exact.
    if (style.topology === 'triangles' && !style.skinned && geometry.indices.length > MAX_TRIVIAL_TRIANGLES * 3) {
      this.unsimplified.set(stored, new CompressedGeometry(this.optimizer as Optimizer, geometry, layout));
      lease.hold({ free: () => this.unsimplified.delete(stored) });
      // By way of the kept copy even now, so that levels are the same whether the file or the sensor came first.
      if (this.wantsLevels) this.enableLevels();
    }
    return mesh;
  }

  /** Gives every mesh its levels of detail, now and from now on. */
  enableLevels(): void {
    this.wantsLevels = true;
    for (const [stored, kept] of this.unsimplified) this.addCoarserLevels(stored, kept.restore());
    this.unsimplified.clear();
  }

  destroy(): void {
    this.unsimplified.clear();
  }

  private addCoarserLevels(stored: StoredMesh, geometry: Triangles): void {
    const { mesh, style, owner, hasNeighbors } = stored;
    const layout = this.layoutOf(style);
    const levels = simplify(this.optimizer as Optimizer, geometry, layout, hasNeighbors);
    this.gpu.watchVital(() => {
      for (const { indices, error } of levels) {
        const plan = planFor(owner, indices, stored.vertexCount);
        const allocation = owner.lease.hold(this.indices.allocateNow(plan.words));
        // What simplifying turns inside out is no thicker than the level's error.
        const solid = mesh.levels[0].solid && isClosed({ ...geometry, indices }, layout);
        mesh.levels.push(this.addLevel(stored, indices, plan, allocation, { error, clusters: undefined, solid }));
      }
    });
  }

  private addLevel(
    { mesh, style, faceted, vertices, owner }: StoredMesh,
    indices: Uint32Array,
    plan: IndexPlan,
    { page, offset }: Allocation<GPUBuffer>,
    traits: Pick<Level, 'error' | 'clusters' | 'solid'>,
  ): Level {
    const { words, format, pulled } = plan;
    const data = this.indexEncoder.encode(indices, plan);
    this.gpu.device.queue.writeBuffer(page.resource, offset * 4, data, 0, words);

    const state = {
      ...style,
      layout: this.layoutOf(style),
      vertices: vertices.page,
      indices: page,
      faceted,
      indexFormat: format,
      pulled,
    };
    const firstIndex = format === 'uint16' ? offset * 2 : offset;
    const range = { mesh, firstIndex, indexCount: indices.length, baseVertex: vertices.offset, ...traits };
    return owner.lease.hold(this.batches.add(state, range, owner.number)).level;
  }
}

/** Whether back faces are asked for that the mesh's own front faces could hide. */
function mayHideBackFaces({ topology, doubleSided, alphaMode, skinned }: MeshStyle): boolean {
  return topology === 'triangles' && doubleSided && alphaMode === 'opaque' && !skinned;
}

function planFor(owner: MeshOwner, indices: Uint32Array, vertexCount: number): IndexPlan {
  const plan = planIndices(indices, vertexCount, owner.pulledMeshes < MAX_PULLED_MESHES_PER_FILE);
  if (plan.pulled) owner.pulledMeshes++;
  return plan;
}
