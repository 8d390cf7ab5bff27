import { spawnSync } from 'node:child_process';
import { describeNeeding } from '../support/shared.js';

/** The interpreter that MANYVIEW_PYTHON names, or else the one on PATH or Debian's, if it has NumPy and `modules`. */
export function findPython(...modules: string[]) {
  const chosen = process.env.MANYVIEW_PYTHON ?? process.env.PYTHON;
  const script = 'import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))';
  return (chosen ? [chosen] : ['python3', '/usr/bin/python3']).find(
    (python) => spawnSync(python, ['-c', script, 'numpy', ...modules]).status === 0,
  );
}

/** A suite that runs Python: skipped with the reason where a module is absent, and failed in CI. */
export function describePython(modules: string[], name: string, suite: (python: string) => void) {
  const python = findPython(...modules);
  describeNeeding(`Python with ${['numpy', ...modules].join(', ')}`, python !== undefined, name, () => suite(python));
}
