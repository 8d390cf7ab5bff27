import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, test } from 'vitest';

const sharedRoot = fileURLToPath(new URL('../../../shared', import.meta.url));

/** A path in the third-party test data, which lies beside the checkout and is never copied into it. */
export const sharedPath = (...parts: string[]) => join(sharedRoot, ...parts);

/** A suite that needs something from outside: skipped with the reason where that is absent, and failed in CI. */
export function describeNeeding(need: string, present: boolean, name: string, suite: () => void) {
  if (present) {
    describe(name, suite);
    return;
  }
  test(name, ({ skip }) => {
    if (process.env.MANYVIEW_REQUIRE_ALL) throw new Error(`${need} is absent, and CI must run every test.`);
    skip(`${need} is absent`);
  });
}

export const describeShared = (name: string, suite: () => void) =>
  describeNeeding('../shared', existsSync(sharedPath('habitat')), name, suite);
