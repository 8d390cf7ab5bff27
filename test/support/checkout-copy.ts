import { cp, readdir, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { checkout } from './browser.js';

/** For a test that builds or edits, which would disturb the tests that run beside it. Nothing built is copied. */
export async function copyCheckout(folder: string) {
  for (const name of await readdir(checkout)) {
    if (['.git', 'node_modules', 'dist', 'out'].includes(name)) continue;
    await cp(join(checkout, name), join(folder, name), { recursive: true });
  }
  await symlink(join(checkout, 'node_modules'), join(folder, 'node_modules'), 'junction');
}
