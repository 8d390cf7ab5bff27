import { mat4 } from 'gl-matrix';
import { ManyviewError } from '../api/errors.js';
import type { Bounds } from '../api/types.js';
import type { Gpu } from '../gpu/gpu.js';
import type { Material, Model, ModelTemplate } from '../import/model.js';
import { multiplyAffine, toAffine } from '../math/affine.js';
import { discard } from '../math/arrays.js';
import { Extent } from '../math/box.js';
import { shareDensity } from './analyze/density.js';
import { addPosedVertices } from './analyze/mesh-bounds.js';
import { loadBvhBuilder } from './bvh/bvh-builder.js';
import type { StoredMaterial } from './materials/material-store.js';
import type { Lease } from './memory/lease.js';
import { type MergeGroup, MergePlanner } from './merge/merge-plan.js';
import { extentOf, partition } from './merge/partition.js';
import { joinEqualVertices } from './merge/weld.js';
import { ChunkPacker } from './pack/chunk-packer.js';
import { Rig } from './rig.js';
import type { DynamicMesh } from './store/dynamic-mesh.js';
import type { MeshOwner, MeshStore } from './store/mesh-store.js';
import type { Shape, TemplateMesh } from './template.js';

// A mesh this many times its own size from the origin is stored around its centre, to keep its floats' digits.
const FAR_FROM_ORIGIN = 64;
// The device holds a second copy of each upload until it has caught up.
const MAX_BYTES_IN_FLIGHT = 4 * 2 ** 20;
const MAX_PALETTE_ENTRIES = 2 ** 16;
const MAX_FLOAT = 3.4e38;
const IDENTITY = toAffine(mat4.create());

/** Turns one model's templates into meshes on the GPU. */
export class TemplateBuilder {
  private readonly built = new Map<MergeGroup, TemplateMesh[]>();
  private readonly owner: MeshOwner;

  constructor(
    private readonly gpu: Gpu,
    private readonly store: MeshStore,
    private readonly model: Model,
    private readonly file: { lease: Lease; number: number; dynamic: boolean; signal?: AbortSignal },
  ) {
    const { lease, number, dynamic } = file;
    this.owner = { lease, number, dynamic, expectedVertices: 0, expectedIndices: 0, pulledMeshes: 0 };
  }

  /** Returns a shape for each template. */
  async build(materials: Map<Material, StoredMaterial>): Promise<Shape[]> {
    const planner = new MergePlanner(this.model, materials, this.file.dynamic);
    const plans = this.model.templates.map((template) => {
      const rig = this.rigOf(template);
      return { template, rig, planned: planner.plan(template, rig) };
    });
    this.expect(new Set(plans.flatMap(({ planned }) => planned.map(({ group }) => group))));

    const shapes: Shape[] = [];
    for (const { template, rig, planned } of plans) {
      const meshes: TemplateMesh[] = [];
      const extent = new Extent();
      const bounds = boundsOf(extent);
      const dynamic = this.file.dynamic ? await this.dynamicMeshOf(template, planned[0].group, bounds) : undefined;
      for (const { group, transform: outer } of planned) {
        const chunks = this.built.get(group) ?? (await this.buildGroup(group, rig, extent, dynamic));
        for (const { mesh, transform: inner } of chunks) {
          const transform = compose(outer, inner);
          meshes.push({ mesh, transform });
          if (!mesh.jointBoxes) extent.addBox(mesh.box, 0, transform ?? IDENTITY, 0);
        }
      }
      const { skeleton } = template;
      shareDensity(meshes.filter(({ mesh, transform }) => !transform && mesh.tracing?.isOpen));
      Object.assign(bounds, boundsOf(extent));
      shapes.push({ meshes, bounds, textureCount: countTextures(template), skeleton, rig, dynamic });
    }
    return shapes;
  }

  private async dynamicMeshOf({ parts }: ModelTemplate, { style }: MergeGroup, bounds: Bounds): Promise<DynamicMesh> {
    const { DynamicMesh } = await import('./store/dynamic-mesh.js');
    return new DynamicMesh(this.gpu.device.queue, parts[0].primitive, this.store.layoutOf(style), bounds);
  }

  private rigOf({ name, skeleton, parts }: ModelTemplate): Rig | undefined {
    const rig = skeleton && new Rig(skeleton, parts);
    if (!rig || rig.entryCount <= MAX_PALETTE_ENTRIES) return rig;
    const message = `the skins of "${name}" have ${rig.entryCount} joints together; the limit is ${MAX_PALETTE_ENTRIES}.`;
    throw new ManyviewError('limit-exceeded', `${this.model.label}: ${message}`);
  }

  private expect(groups: Set<MergeGroup>): void {
    for (const { pieces } of groups) {
      for (const { primitive, vertexCount } of pieces) {
        // Chunks each hold the vertices on their borders.
        this.owner.expectedVertices += vertexCount * 1.03;
        this.owner.expectedIndices += primitive.indices.length;
      }
    }
  }

  /** @param restExtent Gains a skinned group's vertices, at rest. */
  private async buildGroup(
    group: MergeGroup,
    rig: Rig | undefined,
    restExtent: Extent,
    dynamic: DynamicMesh | undefined,
  ): Promise<TemplateMesh[]> {
    const { pieces, style } = group;
    const extent = extentOf(pieces);
    if (extent.empty || ![...extent.min, ...extent.max].every((value) => Math.abs(value) < MAX_FLOAT)) {
      const message = 'node transforms put vertices past the range of 32-bit floats.';
      throw new ManyviewError('invalid-file', `${this.model.label}: ${message}`);
    }
    const origin = extent.min.map((min, axis) => (min + extent.max[axis]) / 2);
    const far = !style.skinned && !dynamic && Math.hypot(...origin) > extent.size * FAR_FROM_ORIGIN;
    if (!far) origin.fill(0);
    const transform = far ? toAffine(mat4.fromTranslation([], origin)) : undefined;

    const layout = this.store.layoutOf(style);
    const chunks = partition(pieces, extent, style.alphaMode === 'blend');
    const packer = new ChunkPacker(group, chunks, layout, origin, await loadBvhBuilder());
    const meshes: TemplateMesh[] = [];
    for (const chunk of chunks) {
      this.file.signal?.throwIfAborted();
      this.gpu.assertUsable();
      let geometry = packer.pack(chunk);
      // A dynamic mesh's vertices may move apart.
      if (!dynamic)
        geometry = { ...geometry, vertices: joinEqualVertices(geometry.vertices, layout.words, geometry.indices) };
      if (style.skinned && rig) addPosedVertices(restExtent, geometry, layout, rig.restPalette);
      const stored = await this.store.add(geometry, style, this.owner, chunks.length > 1);
      dynamic?.addChunk(stored, geometry);
      meshes.push({ mesh: stored.mesh, transform });
      await this.throttle(geometry.vertices.byteLength + geometry.indices.length * 8);
    }
    if (chunks.length > 1) discard(chunks[0].buffer as ArrayBuffer);
    shareDensity(meshes);
    this.built.set(group, meshes);
    return meshes;
  }

  private async throttle(bytes: number): Promise<void> {
    this.store.bytesInFlight += bytes;
    if (this.store.bytesInFlight < MAX_BYTES_IN_FLIGHT) return;
    this.store.bytesInFlight = 0;
    // A lost device is reported by the next check, in our own words.
    await this.gpu.waitFor(this.gpu.device.queue.onSubmittedWorkDone()).catch(() => undefined);
  }
}

function compose(outer: Float64Array | undefined, inner: Float64Array | undefined): Float64Array | undefined {
  if (!outer || !inner) return outer ?? inner;
  const product = outer.slice();
  multiplyAffine(product, 0, outer, 0, inner, 0);
  return product;
}

function boundsOf({ empty, min, max }: Extent): Bounds {
  return empty ? { min: [0, 0, 0], max: [0, 0, 0] } : { min: [min[0], min[1], min[2]], max: [max[0], max[1], max[2]] };
}

function countTextures({ parts }: ModelTemplate): number {
  const materials = new Set(parts.map(({ primitive }) => primitive.material));
  return new Set([...materials].flatMap(({ textures }) => Object.values(textures).map((use) => use?.image))).size;
}
