import { cached } from '../../math/cached.js';
import { firstNonFinite } from '../geometry.js';
import type { Job } from '../job.js';
import { type Accessors, type Elements, widths } from './accessors.js';
import type { Attributes } from './attributes.js';
import { type InfluenceSet, type Influences, strongestInfluences } from './influences.js';
import type { GltfPrimitive } from './schema.js';

/** What the primitives of a file share. */
export interface VertexStore {
  job: Job;
  accessors: Accessors;
  attributes: Attributes;
  /** Morphed attributes, by the accessors and weights that went into them. */
  morphed: Map<string, Float32Array>;
  influences: Map<string, Influences>;
}

/** One glTF primitive's attributes at given morph weights, each decoded when it is asked for. */
export class Vertices {
  readonly positions: Float32Array;
  readonly count: number;
  private readonly store: VertexStore;
  private readonly source: GltfPrimitive;
  private readonly decoded: Map<string, Elements> | undefined;
  private readonly weights: number[];
  private readonly place: string;

  /** `decoded` holds what Draco gave, which stands in for the accessors. */
  constructor(
    store: VertexStore,
    source: GltfPrimitive,
    decoded: Map<string, Elements> | undefined,
    weights: number[],
    place: string,
  ) {
    this.store = store;
    this.source = source;
    this.decoded = decoded;
    this.weights = weights;
    this.place = place;
    this.count = (this.elements('POSITION') as Elements).values.length / 3;
    this.positions = this.floats('POSITION', 'VEC3') as Float32Array;
  }

  floats(name: string, type: Elements['type']): Float32Array | undefined {
    const elements = this.elements(name);
    if (!elements) return undefined;
    const base = this.convert(elements, name, type, 1);
    const targets = this.source.targets
      .map((target, i) => ({ accessor: target[name], weight: this.weights[i], i }))
      .filter(({ accessor, weight }) => accessor !== undefined && weight);
    if (targets.length === 0) return base;

    const { job, accessors, morphed } = this.store;
    const key = `${elements.place} ${targets.map(({ accessor, weight }) => `${accessor}*${weight}`)}`;
    return cached(morphed, key, () => {
      job.spendBytes(base.byteLength * targets.length, this.place);
      const sum = base.slice();
      // A tangent's handedness is not morphed.
      const deltaType = name === 'TANGENT' ? 'VEC3' : type;
      const [width, deltaWidth] = [widths[type], widths[deltaType]];
      for (const { accessor, weight, i } of targets) {
        const deltas = this.convert(accessors.get(accessor, `${this.place}.targets[${i}]`), name, deltaType, 0);
        for (let vertex = 0; vertex < this.count; vertex++) {
          for (let c = 0; c < deltaWidth; c++) sum[vertex * width + c] += weight * deltas[vertex * deltaWidth + c];
        }
      }
      if (firstNonFinite(sum) >= 0) throw job.invalid(`the morphed ${name} of ${this.place} is not finite`);
      return sum;
    });
  }

  influences(): Influences | undefined {
    const sets: InfluenceSet[] = [];
    let key = '';
    for (let set = 0; ; set++) {
      const [joints, weights] = [this.elements(`JOINTS_${set}`), this.elements(`WEIGHTS_${set}`)];
      if (!joints || !weights) break;
      this.store.attributes.checkType(joints, 'VEC4', `${this.place}.attributes.JOINTS_${set}`);
      this.checkCount(joints, `JOINTS_${set}`);
      sets.push({ joints: joints.values, weights: this.convert(weights, `WEIGHTS_${set}`, 'VEC4', 0) });
      key += joints.place + weights.place;
    }
    if (sets.length === 0) return undefined;
    return cached(this.store.influences, `${key} ${this.count}`, () => {
      this.store.job.spendBytes(24 * this.count * sets.length, this.place);
      return strongestInfluences(sets, this.count);
    });
  }

  private elements(name: string): Elements | undefined {
    const index = this.source.attributes[name];
    if (index === undefined) return undefined;
    return this.decoded?.get(name) ?? this.store.accessors.get(index, `${this.place}.attributes.${name}`);
  }

  private convert(elements: Elements, name: string, type: Elements['type'], alpha: number): Float32Array {
    const { attributes } = this.store;
    const use = `${this.place}.attributes.${name}`;
    const floats =
      name === 'COLOR_0'
        ? attributes.colors(elements, use, alpha)
        : attributes[name === 'POSITION' ? 'exact' : 'mended'](elements, type, use);
    this.checkCount(elements, name);
    const length = this.count * widths[type];
    return floats.length > length ? floats.subarray(0, length) : floats;
  }

  private checkCount({ values, type, place }: Elements, name: string): void {
    const count = values.length / widths[type];
    if (count >= this.count) return;
    throw this.store.job.invalid(`${this.place} has ${this.count} positions, but its ${name} (${place}) ${count}`);
  }
}
