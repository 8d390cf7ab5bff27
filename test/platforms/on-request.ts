import { describe, test } from 'vitest';

/** A suite of `npm run test:platforms`. `npm test` skips it, since it needs more than Node. */
export function describeOnRequest(need: string, name: string, suite: () => void) {
  if (import.meta.env.MANYVIEW_TEST_PROJECT) describe(name, suite);
  else test(name, ({ skip }) => skip(`it needs ${need}, and runs in: npm run test:platforms`));
}
