import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** A user's shell has none of what npm and Vitest set for their own children. */
export const userEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(VITEST|NODE_ENV$|npm_(package|lifecycle|config_local))/.test(name),
  ),
);

export const NPM_QUIETLY = ['--prefer-offline', '--no-audit', '--no-fund'];

/** Returns what the command printed. A failure's message has all of its output. */
export async function runAsUser(cwd: string, command: string, args: string[], env = {}) {
  const options = { cwd, env: { ...userEnv, ...env }, maxBuffer: 2 ** 26, timeout: 400_000 };
  const { stdout } = await promisify(execFile)(command, args, options).catch((error) =>
    Promise.reject(new Error(`${error} (${error.signal ?? error.code}) ${error.stdout.slice(-4000)}`)),
  );
  return stdout;
}
