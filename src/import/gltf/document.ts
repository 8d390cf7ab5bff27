import * as v from 'valibot';
import type { Job } from '../job.js';
import type { Container } from './container.js';
import { documentSchema, type Gltf } from './schema.js';

type Collection = Exclude<keyof Gltf, 'scene' | 'extensionsRequired'>;

/** A glTF's JSON, checked for shape. A reference is checked when it is followed. */
export class Document {
  readonly json: Gltf;
  readonly buffers: Container['buffers'];
  readonly job: Job;

  constructor({ json, buffers }: Container, job: Job) {
    this.job = job;
    this.buffers = buffers;
    this.json = this.check(documentSchema, json, '');
    // A file that is only a list of meshes shows them all.
    const { scenes, nodes, meshes } = this.json;
    if (scenes.length === 0 && nodes.every(({ mesh }) => mesh === undefined)) {
      for (const mesh of meshes.keys()) nodes.push({ mesh, children: [], extensions: {} });
    }
  }

  get<K extends Collection>(collection: K, index: number, referrer: string): Gltf[K][number] {
    const items = this.json[collection];
    if (index < items.length) return items[index];
    throw this.job.invalid(`${referrer} refers to ${collection}[${index}], but the file has ${items.length}`);
  }

  check<T extends v.GenericSchema>(schema: T, value: unknown, place: string): v.InferOutput<T> {
    const result = v.safeParse(schema, value, { abortEarly: true });
    if (result.success) return result.output;
    const [{ path = [], input, message }] = result.issues;
    const steps = path.map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
    const where = `${place}${steps.join('')}`.replace(/^\./, '');
    throw this.job.invalid(input === undefined ? `${where} is missing` : `${where}: ${message.slice(0, 200)}`);
  }
}
