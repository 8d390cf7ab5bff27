/** Unpacks the SwiftShader and the Chromium that npm installed, as Brotli archives, with `@sparticuz/chromium`. */
import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { copyFile, lstat, mkdir, mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { brotliDecompressSync, createBrotliDecompress } from 'node:zlib';
import { ManyviewError, messageOf } from '../api/errors.js';

/** The folder with `vk_swiftshader_icd.json` and `libvulkan.so.1`, or `undefined` where none is installed. */
export function bundledSwiftShader(): Promise<string | undefined> {
  return unpackOnce('swiftshader', (archives, folder) => untar(join(archives, 'swiftshader.tar.br'), folder));
}

/**
 * The path of a copy of Dawn's addon that draws on SwiftShader whatever the environment says. Dawn looks for Vulkan's
 * loader in its own folder first, and there SwiftShader stands in for it.
 */
export async function dawnBesideSwiftShader(): Promise<string | undefined> {
  const swiftShader = await bundledSwiftShader();
  if (!swiftShader) return undefined;
  const dawn = dirname(createRequire(import.meta.url).resolve('webgpu'));
  const unpacked = await unpackOnce(`dawn-${await versionOf(dawn)}-swiftshader`, async (_archives, folder) => {
    await copyFile(join(dawn, 'dist/linux-x64/dawn.node'), join(folder, 'dawn.node'));
    await copyFile(join(swiftShader, 'libvk_swiftshader.so'), join(folder, 'libvulkan.so.1'));
  });
  return unpacked && join(unpacked, 'dawn.node');
}

/** A headless Chromium with the libraries that a bare machine lacks, or `undefined` where none is installed. */
export async function bundledChromium(): Promise<{ executablePath: string; env: Record<string, string> } | undefined> {
  const unpacked = await unpackOnce('chromium', async (archives, folder) => {
    await pipeline(
      createReadStream(join(archives, 'chromium.br')),
      createBrotliDecompress({ chunkSize: 2 ** 21 }),
      createWriteStream(join(folder, 'chromium'), { mode: 0o700 }),
    );
    for (const name of ['swiftshader', 'al2023', 'fonts']) await untar(join(archives, `${name}.tar.br`), folder);
    await writeFile(join(folder, 'fonts.conf'), '<fontconfig><dir prefix="relative">fonts</dir></fontconfig>\n');
  });
  if (!unpacked) return undefined;
  const libraryPath = [join(unpacked, 'lib'), process.env.LD_LIBRARY_PATH].filter(Boolean).join(':');
  const env: Record<string, string> = { LD_LIBRARY_PATH: libraryPath };
  if (!existsSync('/etc/fonts/fonts.conf')) env.FONTCONFIG_PATH = unpacked;
  return { executablePath: join(unpacked, 'chromium'), env };
}

async function unpackOnce(
  name: string,
  unpack: (archives: string, folder: string) => Promise<void>,
): Promise<string | undefined> {
  const root = packageRoot();
  if (!root) return undefined;
  const folder = join(await cacheFolder(), `${name}-${await versionOf(root)}`);
  if (existsSync(folder)) return folder;

  // Many processes may start at once: each unpacks aside, and the first to rename wins.
  const scratch = await mkdtemp(`${folder}.`);
  try {
    await unpack(join(root, 'bin'), scratch);
    await rename(scratch, folder);
  } catch (error) {
    if (!existsSync(folder)) {
      throw new ManyviewError('write-failed', `Cannot unpack ${name} to ${folder}: ${messageOf(error)}`, {
        cause: error,
      });
    }
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
  return folder;
}

async function versionOf(root: string): Promise<string> {
  return (JSON.parse(await readFile(join(root, 'package.json'), 'utf8')) as { version: string }).version;
}

function packageRoot(): string | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  try {
    return join(dirname(createRequire(import.meta.url).resolve('@sparticuz/chromium')), '..', '..');
  } catch {
    return undefined;
  }
}

/** Code is loaded from here, so the folder has to be the user's own. Cluster nodes often have no writable home. */
async function cacheFolder(): Promise<string> {
  const user = process.getuid?.();
  const candidates = [
    join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'manyview'),
    join(tmpdir(), `manyview-${user}`),
  ];
  for (const folder of candidates) {
    const made = await mkdir(folder, { recursive: true, mode: 0o700 }).then(
      () => lstat(folder),
      () => undefined,
    );
    if (made && made.uid === user) return folder;
  }
  throw new ManyviewError('write-failed', `Cannot write to ${candidates.join(' or ')}. Set XDG_CACHE_HOME.`);
}

async function untar(archive: string, folder: string): Promise<void> {
  const { parseTar } = await import('nanotar');
  for (const { name, type, data } of parseTar(brotliDecompressSync(await readFile(archive)))) {
    if (type !== 'file' || !data) continue;
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), data, { mode: 0o700 });
  }
}
