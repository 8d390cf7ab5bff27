import { BufferUsage } from '../../gpu/flags.js';
import type { Gpu } from '../../gpu/gpu.js';
import { type VertexLayout, vertexLayout } from '../../gpu/layouts.js';
import { BOX } from '../../math/box.js';
import { cached } from '../../math/cached.js';
import { densityOf } from '../analyze/density.js';
import { findLargeTriangles } from '../analyze/large-triangles.js';
import { isConvex, measureClusters, measureJoints } from '../analyze/mesh-bounds.js';
import { isClosed, isSolid, MAX_PROBED_INDICES } from '../analyze/solid.js';
import { type CoarserLevel, LevelQueue } from '../lod/level-queue.js';
import type { Lease } from '../memory/lease.js';
import { type Allocation, bufferPool, type Pool } from '../memory/pool.js';
import type { Level, Mesh, MeshStyle, PackedGeometry, VertexTraits } from '../mesh.js';
import { BatchTable } from './batch-table.js';
import { hierarchyOffset, hierarchyWords, uploadHierarchy } from './hierarchy-upload.js';
import { IndexEncoder, type IndexPlan, MAX_PULLED_MESHES_PER_FILE, planIndices } from './index-encoder.js';

/** Meshes this small gain nothing from levels of detail. */
const MAX_TRIVIAL_TRIANGLES = 128;

/** The file that meshes belong to. */
export interface MeshOwner {
  readonly lease: Lease;
  /** Counts `addFile` calls. */
  readonly number: number;
  readonly dynamic: boolean;
  /** About how much of the file is still to come, so that a buffer grows once for all of it. */
  expectedVertices: number;
  expectedIndices: number;
  pulledMeshes: number;
}

export interface StoredMesh {
  readonly mesh: Mesh;
  readonly style: MeshStyle & VertexTraits;
  readonly vertices: Allocation<GPUBuffer>;
  readonly vertexCount: number;
  readonly owner: MeshOwner;
}

/** The combined vertex and index buffers. */
export class MeshStore {
  readonly batches = new BatchTable();
  readonly levelQueue: LevelQueue;
  /** What has been uploaded since the device was last waited for. */
  bytesInFlight = 0;
  private readonly vertexPools = new Map<string, { layout: VertexLayout; pool: Pool<GPUBuffer> }>();
  private readonly indices: Pool<GPUBuffer>;
  private readonly indexEncoder = new IndexEncoder();

  constructor(
    private readonly gpu: Gpu,
    private readonly pbr: boolean,
    preloadsSimplifier: boolean,
  ) {
    this.levelQueue = new LevelQueue(gpu, preloadsSimplifier);
    this.indices = bufferPool(gpu, 'indices', 4, BufferUsage.INDEX | BufferUsage.STORAGE);
  }

  layoutOf(style: MeshStyle): VertexLayout {
    return this.verticesOf(style).layout;
  }

  /** @param hasNeighbors For one of several chunks, whose borders have to stay where they meet. */
  async add(geometry: PackedGeometry, style: MeshStyle, owner: MeshOwner, hasNeighbors: boolean): Promise<StoredMesh> {
    const { layout, pool } = this.verticesOf(style);
    const { lease, dynamic } = owner;
    const { queue } = this.gpu.device;
    const indexCount = geometry.indices.length;
    const vertexCount = geometry.vertices.length / layout.words;
    const isRigid = !style.skinned && !dynamic;
    const isRigidSurface = isRigid && style.topology === 'triangles';
    const hierarchy = isRigidSurface && style.alphaMode !== 'blend' ? geometry.hierarchy : undefined;
    // An error measured at rest says little about a bent limb, so meshes that deform stay exact.
    const maySimplify = isRigidSurface && indexCount > MAX_TRIVIAL_TRIANGLES * 3;

    const plan = planFor(owner, geometry.indices, vertexCount);
    const words = plan.words + (hierarchy ? hierarchyWords(hierarchy) : 0);
    const vertices = lease.hold(await pool.allocate(vertexCount, owner.expectedVertices));
    // The rest of the file will take about as many words an index as this mesh does.
    const expectedWords = owner.expectedIndices * Math.min(words / indexCount, 2.5) * 1.04;
    const indices = lease.hold(await this.indices.allocate(words, expectedWords));
    owner.expectedVertices -= vertexCount;
    owner.expectedIndices -= indexCount;

    const boxes = measureClusters(geometry, layout);
    const box = boxes.slice(0, BOX);
    const closed = isRigidSurface && isClosed(geometry, layout);
    const mesh: Mesh = {
      box,
      levels: [],
      jointBoxes: style.skinned ? measureJoints(geometry, layout) : undefined,
      convex: isRigidSurface && isConvex(geometry, layout, box),
      dynamic,
      tracing: hierarchy && {
        hierarchy: hierarchyOffset(indices, plan.words),
        isOpen: !closed,
        density: densityOf(box, indexCount, hierarchy),
      },
    };
    const { faceted, translucent } = geometry;
    const stored = { mesh, style: { ...style, faceted, translucent }, vertices, vertexCount, owner };
    queue.writeBuffer(vertices.page.resource, vertices.offset * layout.bytes, geometry.vertices);
    this.addLevel(stored, geometry.indices, plan, indices, {
      error: 0,
      clusters: isRigid && boxes.length > BOX ? { ...geometry.clusters, boxes } : undefined,
      largeTriangles: isRigidSurface ? findLargeTriangles(geometry, layout, box) : undefined,
      solid: closed && showsBackFaces(style) && isSolid(geometry, layout),
    });
    if (hierarchy && mesh.tracing) uploadHierarchy(queue, hierarchy, mesh.tracing.hierarchy, mesh.levels[0]);

    if (maySimplify) {
      const addLevels = (levels: CoarserLevel[]): void => this.addCoarserLevels(stored, levels);
      await this.levelQueue.add(
        { exact: mesh.levels[0], vertexCount, lockBorder: hasNeighbors, addLevels },
        geometry,
        lease,
      );
    }
    return stored;
  }

  private verticesOf({ skinned, labels }: MeshStyle): { layout: VertexLayout; pool: Pool<GPUBuffer> } {
    const extra = skinned ? 'skin' : labels === 'vertices' ? 'label' : undefined;
    const name = extra ? `vertices with a ${extra}` : 'vertices';
    return cached(this.vertexPools, name, () => {
      const layout = vertexLayout(this.pbr, extra);
      return { layout, pool: bufferPool(this.gpu, name, layout.bytes, BufferUsage.VERTEX | BufferUsage.STORAGE) };
    });
  }

  private addCoarserLevels(stored: StoredMesh, levels: CoarserLevel[]): void {
    const { mesh, style, owner } = stored;
    const layout = this.layoutOf(style);
    this.gpu.watchVital(() => {
      const [exact] = mesh.levels;
      // What simplifying turns inside out is no thicker than the level's error, so the finest level to be probed decides.
      const needsProbe = exact.indexCount > MAX_PROBED_INDICES && showsBackFaces(style);
      const probed = needsProbe ? levels.find(({ indices }) => indices.length <= MAX_PROBED_INDICES) : undefined;
      let isSolidInside = exact.solid;
      for (const triangles of levels) {
        const { indices, error } = triangles;
        const closed = (isSolidInside || triangles === probed) && isClosed(triangles, layout);
        if (triangles === probed) isSolidInside = closed && isSolid(triangles, layout);
        const plan = planFor(owner, indices, stored.vertexCount);
        const allocation = owner.lease.hold(this.indices.allocateNow(plan.words));
        this.addLevel(stored, indices, plan, allocation, {
          error,
          clusters: undefined,
          largeTriangles: findLargeTriangles(triangles, layout, mesh.box),
          solid: isSolidInside && closed,
        });
      }
    });
  }

  private addLevel(
    { mesh, style, vertices, owner }: StoredMesh,
    indices: Uint32Array,
    plan: IndexPlan,
    { page, offset }: Allocation<GPUBuffer>,
    traits: Pick<Level, 'error' | 'clusters' | 'largeTriangles' | 'solid'>,
  ): void {
    const { format, pulled } = plan;
    const { words, baseVertex } = this.indexEncoder.encode(indices, plan, vertices.offset);
    this.gpu.device.queue.writeBuffer(page.resource, offset * 4, words, 0, plan.words);

    const layout = this.layoutOf(style);
    const state = { ...style, layout, vertices: vertices.page, indices: page, indexFormat: format, pulled };
    const firstIndex = format === 'uint16' ? offset * 2 : offset;
    const range = { mesh, firstIndex, indexCount: indices.length, baseVertex, ...traits };
    mesh.levels.push(owner.lease.hold(this.batches.add(state, range, owner.number)).level);
  }
}

function showsBackFaces({ doubleSided, alphaMode }: MeshStyle): boolean {
  return doubleSided && alphaMode === 'opaque';
}

function planFor(owner: MeshOwner, indices: Uint32Array, vertexCount: number): IndexPlan {
  const plan = planIndices(indices, vertexCount, owner.pulledMeshes < MAX_PULLED_MESHES_PER_FILE);
  if (plan.pulled) owner.pulledMeshes++;
  return plan;
}
