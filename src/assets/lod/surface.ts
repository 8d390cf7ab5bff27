import { SURFACE, type VertexLayout } from '../../gpu/layouts.js';
import { Extent } from '../../math/box.js';
import { cached } from '../../math/cached.js';
import { unpackDirection } from '../../math/packing.js';
import { area } from '../../math/triangle.js';
import { connect, firstEqual } from '../../math/vertex-groups.js';
import type { Triangles } from '../mesh.js';

/** A normal, a colour and a UV. */
export const ATTRIBUTES = 8;
/** The area under which a part is thin, as a share of its size squared: a rod about forty times as long as it is thick. */
const THIN_AREA = 0.08;

/** A packed mesh as simplifying sees it. Arrays are by vertex; a group is named by one of its vertices. */
export class Surface {
  readonly positions: Float32Array;
  readonly attributes: Float32Array;
  /** With equal vertices welded: the simplifier takes each duplicate for a seam. */
  readonly indices: Uint32Array;
  /** Connected, and of one material. */
  readonly parts: Uint32Array;
  readonly partSizes = new Map<number, number>();
  /** The areas of those parts that are as thin as rods or wires. */
  readonly thinAreas: Map<number, number>;
  /** Within a part: connected in the texture too. */
  readonly charts: Uint32Array;
  /** 1 where another material, or another chart, meets the vertex. */
  readonly onBorder: Uint8Array;
  readonly onSeam: Uint8Array;

  constructor({ vertices, indices }: Triangles, { words, offsets }: VertexLayout) {
    const count = vertices.length / words;
    const floats = new Float32Array(vertices.buffer);
    const shorts = new Uint16Array(vertices.buffer);
    this.positions = new Float32Array(count * 3);
    this.attributes = new Float32Array(count * ATTRIBUTES);
    for (let vertex = 0, at = 0, to = 0; vertex < count; vertex++, at += words, to += ATTRIBUTES) {
      unpackDirection(this.attributes, to, vertices[at + offsets.normal]);
      for (let i = 0; i < 3; i++) {
        this.positions[vertex * 3 + i] = floats[at + offsets.position + i];
        this.attributes[to + 3 + i] = shorts[(at + offsets.material) * 2 + i] / 0xffff;
      }
      for (let i = 0; i < 2; i++) this.attributes[to + 6 + i] = floats[at + offsets.uv + i];
    }

    const span = (first: number, length: number): number[] => Array.from({ length }, (_, i) => first + i);
    const place = span(offsets.position, 3);
    const material = [...place, ...span(offsets.material, 3)];
    if ('detail' in offsets) material.push(offsets.detail + 1);
    if ('label' in offsets) material.push(offsets.label);
    const twins = firstEqual(vertices, words, span(0, words));
    const samePlace = firstEqual(vertices, words, place);
    const sameMaterial = firstEqual(vertices, words, material);
    const isTextured = (vertex: number): boolean =>
      (vertices[vertex * words + offsets.material + 2] & SURFACE.TEXTURED) > 0;
    const sameTexel = firstEqual(vertices, words, [...material, ...span(offsets.uv, 2)]).map((first, vertex) =>
      isTextured(vertex) ? first : sameMaterial[vertex],
    );

    this.indices = indices.map((vertex) => twins[vertex]);
    this.parts = connect(sameMaterial, this.indices);
    this.charts = connect(sameTexel, this.indices);
    this.onBorder = new Uint8Array(count).map((_, vertex) => Number(sameMaterial[vertex] !== samePlace[vertex]));
    this.onSeam = new Uint8Array(count).map((_, vertex) => Number(sameTexel[vertex] !== samePlace[vertex]));

    const extents = new Map<number, Extent>();
    this.parts.forEach((part, vertex) => {
      cached(extents, part, () => new Extent()).addPoint(this.positions, vertex * 3);
    });
    for (const [part, { size }] of extents) this.partSizes.set(part, size);
    const isThin = ([part, whole]: [number, number]): boolean =>
      whole < THIN_AREA * (this.partSizes.get(part) ?? 0) ** 2;
    this.thinAreas = new Map([...this.areasOf(this.indices)].filter(isThin));
  }

  /** The area that these triangles give each part. */
  areasOf(indices: Uint32Array): Map<number, number> {
    const areas = new Map<number, number>();
    for (let i = 0; i < indices.length; i += 3) {
      const part = this.parts[indices[i]];
      areas.set(part, (areas.get(part) ?? 0) + area(this.positions, indices[i], indices[i + 1], indices[i + 2]));
    }
    return areas;
  }
}
