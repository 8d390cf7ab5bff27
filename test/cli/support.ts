import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { afterAll } from 'vitest';

export const inCheckout = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export function run(command: string, args: string[], cwd = inCheckout('')) {
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(command, args, { cwd }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.signal ?? error.code) : 0, stdout, stderr }),
    );
  });
}

export const manyview = (args: string[], cwd?: string) =>
  run(process.execPath, [inCheckout('dist/cli/main.js'), ...args], cwd);

export const tsx = (...args: string[]) => run(process.execPath, ['--import', 'tsx', ...args]);

/** A folder that goes when the enclosing suite ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'manyview-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function readPng(path: string) {
  const { data, info } = await sharp(path).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  const pixel = (x: number, y: number) => [...data.subarray(4 * (y * info.width + x), 4 * (y * info.width + x + 1))];
  return { width: info.width, height: info.height, data, pixel };
}
