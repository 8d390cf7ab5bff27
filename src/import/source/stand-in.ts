import type { Job } from '../job.js';
import type { Bytes } from '../platform.js';
import { headOf } from '../text.js';

/** Recognises what a failed download or checkout leaves in a file's place. */
export function describeStandIn(bytes: Bytes): string | undefined {
  if (bytes.length === 0) return 'empty. Export or download it again.';
  const head = headOf(bytes, 256);
  if (head.startsWith('version https://git-lfs')) return 'a Git LFS pointer, not the data. Run "git lfs pull".';
  if (/^(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)[\s>]/i.test(head)) {
    return 'an HTML page, such as a server sends for a wrong address. Check the URL.';
  }
  return undefined;
}

export function refuseStandIn(bytes: Bytes, place: string, job: Job): void {
  const standIn = describeStandIn(bytes);
  if (standIn) throw job.error('invalid-file', `${place} is ${standIn}`);
}
