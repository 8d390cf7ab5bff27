import { mat4 } from 'gl-matrix';
import { quote } from '../../api/errors.js';
import { cached } from '../../math/cached.js';
import { identity } from '../geometry.js';
import type { Job } from '../job.js';
import { MeshMaterials } from '../meshes/materials.js';
import { buildPieces, type Piece } from '../meshes/pieces.js';
import type { Part, Primitive } from '../model.js';
import type { Bytes } from '../platform.js';
import type { SideFiles } from '../source/side-files.js';
import { ColladaDocument, child, children, describe, type Element } from './document.js';
import { type Effect, readEffect } from './effects.js';
import { primitivesOf, readPrimitive } from './geometry.js';
import { type Placement, placementsOf } from './scene.js';
import { rootTransform } from './transforms.js';

/** A `<triangles>` or its like, as read. Its positions are relative to `origin`. */
interface Shape {
  pieces: Piece[];
  origin: number[];
  /** The geometry's pieces as primitives, for each effect that they are drawn in. */
  primitives: Map<Effect | undefined, Primitive[]>;
}

/** Reads the scene of a COLLADA 1.4 or 1.5 file, in metres. */
export async function readCollada(bytes: Bytes, keepUpAxis: boolean, sideFiles: SideFiles, job: Job): Promise<Part[]> {
  const document = new ColladaDocument(bytes, job);
  const builder = new PartBuilder(document, new MeshMaterials(sideFiles, job));
  const parts: Part[] = [];
  for (const placement of placementsOf(document, rootTransform(document, keepUpAxis))) {
    await builder.add(placement, parts);
    await job.breathe();
  }
  return parts;
}

/** Reads each shape and effect once, however often the scene places it. */
class PartBuilder {
  private readonly elements = new Map<Element, Element[]>();
  private readonly effects = new Map<Element, Effect | undefined>();
  /** Shapes by their element, and then by UV set. */
  private readonly shapes = new Map<Element, Map<string | undefined, Shape>>();

  constructor(
    private readonly document: ColladaDocument,
    private readonly materials: MeshMaterials,
  ) {}

  async add({ geometry, instance, world }: Placement, parts: Part[]): Promise<void> {
    const { document } = this;
    const { job } = document;
    if (child(geometry, 'brep') || child(geometry, 'spline')) {
      job.warn('ignored-geometry', `${describe(geometry)} is made of curves, and is left out. Export it as a mesh.`);
    }
    const bindings = children(child(instance, 'bind_material', 'technique_common'), 'instance_material');
    for (const element of cached(this.elements, geometry, () => primitivesOf(geometry))) {
      const symbol = element.attributes.material;
      // Some exporters bind one material under any name, and others name the material and bind nothing.
      const binding =
        bindings.find(({ attributes }) => attributes.symbol === symbol) ??
        (bindings.length === 1 ? bindings[0] : undefined);
      const source = document.find(binding?.attributes.target ?? symbol, 'material');
      if (binding && !source) {
        job.warn('ignored-materials', `it has no material ${quote(binding.attributes.target)}, which is drawn white.`);
      }
      const effect = source && cached(this.effects, source, () => readEffect(source, document));
      const uvBinding = children(binding, 'bind_vertex_input').find(
        ({ attributes }) => attributes.semantic === effect?.texcoord,
      );
      const { pieces, origin, primitives } = this.shape(element, uvBinding?.attributes.input_set);
      const material = await this.materials.get(effect);
      const transform = mat4.translate(identity(), world, origin) as Float64Array;
      if (!transform.every((value) => Number.isFinite(Math.fround(value)))) {
        throw job.invalid(`the transform of ${describe(instance ?? geometry)} is not finite`);
      }
      for (const primitive of cached(primitives, effect, () =>
        pieces.map((piece) => ({ ...piece.geometry, material })),
      )) {
        job.spendParts(1, primitive.indices.length);
        parts.push({ primitive, transform });
      }
    }
  }

  private shape(element: Element, uvSet: string | undefined): Shape {
    const byUvSet = cached(this.shapes, element, () => new Map<string | undefined, Shape>());
    return cached(byUvSet, uvSet, () => {
      const { job } = this.document;
      const mesh = readPrimitive(element, uvSet, this.document);
      job.spendBytes(4 * mesh.positions.byteLength + mesh.corners.byteLength, describe(element));
      return { pieces: buildPieces(mesh, job), origin: mesh.origin, primitives: new Map() };
    });
  }
}
