import type { Job } from '../job.js';
import type { Part } from '../model.js';
import type { Bytes } from '../platform.js';

export function readMesh(_bytes: Bytes, format: string, job: Job): Part[] {
  throw job.error('unsupported-format', `${format} is not read yet.`);
}
