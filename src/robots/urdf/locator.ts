import { ManyviewError, quote } from '../../api/errors.js';
import type { FileContent } from '../../api/types.js';
import type { RobotOptions } from '../types.js';
import { parseRoot } from './xml.js';

/** `model://` is Gazebo's word for the same thing. */
const PACKAGE_URI = /^(?:package|model):\/\/+([^/\\]+)[/\\]+(.*)$/is;

/** How many folders above the URDF are searched. */
const MAX_LEVELS = 8;

/** A package's folder, as a URI from the URDF that is empty or ends in a slash. */
type Folder = string;

/** Finds the meshes and textures that a URDF names, and reads each once. */
export class Locator {
  private readonly files = new Map<string, Promise<FileContent>>();
  private readonly packageFolders = new Map<string, Promise<Folder | undefined>>();
  /** The URDF's own folder, and then those above it. */
  private readonly above: Folder[];
  private ownPackage: Promise<{ name: string; folder: Folder } | undefined> | undefined;

  constructor(
    private readonly urdf: FileContent,
    private readonly options: Pick<RobotOptions, 'packages' | 'resolve'>,
  ) {
    const depth = (urdf.url?.pathname.split('/').length ?? 2) - 1;
    this.above = Array.from({ length: Math.min(Math.max(depth, 1), MAX_LEVELS) }, (_, level) => '../'.repeat(level));
  }

  /** @param owner What names the file, for messages. */
  read(uri: string, owner: string): Promise<FileContent> {
    const file = this.files.get(uri) ?? this.find(uri, owner);
    this.files.set(uri, file);
    return file;
  }

  private async find(uri: string, owner: string): Promise<FileContent> {
    const { packages = {}, resolve } = this.options;
    const [, name, path] = PACKAGE_URI.exec(uri) ?? [];
    if (name && Object.hasOwn(packages, name)) return this.urdf.readSideFile(path, { owner, folder: packages[name] });
    if (resolve) return this.urdf.readSideFile(uri, { owner });
    if (name) return this.findInPackage(name, path, uri, owner);

    // "file://meshes/a.stl" names a host, but its writer means a relative path.
    const relative = uri.replace(/^file:\/\/(?!\/|localhost\/)/i, '');
    try {
      return await this.urdf.readSideFile(relative, { owner });
    } catch (error) {
      // A URDF in a package's "urdf" folder often names its meshes from the package's top.
      const found = isMissing(error) && (await this.firstWith(this.above.slice(1, 3), relative));
      if (found) return found.file;
      throw error;
    }
  }

  private async findInPackage(name: string, path: string, uri: string, owner: string): Promise<FileContent> {
    const earlier = this.packageFolders.get(name);
    // One search serves all of a package's files, unless the file that it was made for is missing.
    const search = Promise.resolve(earlier).then((folder) => folder ?? this.findPackage(name, path));
    this.packageFolders.set(name, search);
    const folder = await search;
    if (folder !== undefined) return this.urdf.readSideFile(folder + path, { owner: `${quote(uri)} of ${owner}` });
    const remedy = `Give the folder of the package with packages: { ${quote(name)}: folder }.`;
    throw new ManyviewError('file-not-found', `${this.urdf.name}: ${quote(uri)} (${owner}) was not found. ${remedy}`);
  }

  /** Goes by `package.xml` where there is one, since a package's folder may have any name. */
  private async findPackage(name: string, path: string): Promise<Folder | undefined> {
    this.ownPackage ??= this.findOwnPackage();
    const own = await this.ownPackage;
    if (own?.name === name) return own.folder;
    if (own) {
      const workspace = `${own.folder}../`;
      for (const entry of (await this.urdf.listFolder(workspace)) ?? []) {
        if (entry.endsWith('/') && (await this.packageName(workspace + entry)) === name) return workspace + entry;
      }
    }
    const byName = this.above.map((folder) => `${folder}${name}/`);
    // A package that was copied without its package.xml has often been renamed too.
    return (await this.firstWith(own ? byName : [...byName, ...this.above], path))?.folder;
  }

  private async findOwnPackage(): Promise<{ name: string; folder: Folder } | undefined> {
    for (const folder of this.above) {
      const name = await this.packageName(folder);
      if (name) return { name, folder };
    }
    return undefined;
  }

  private async packageName(folder: Folder): Promise<string | undefined> {
    const manifest = await this.urdf.readSideFile(`${folder}package.xml`).catch(asAbsent);
    try {
      return manifest && parseRoot(manifest.text(), manifest.name).child('name')?.text;
    } catch (error) {
      return asAbsent(error);
    }
  }

  private async firstWith(folders: Folder[], path: string): Promise<{ folder: Folder; file: FileContent } | undefined> {
    for (const folder of folders) {
      const file = await this.urdf.readSideFile(folder + path).catch((error) => {
        // A Git LFS pointer is the right file, and its own error says what to do.
        if (error instanceof ManyviewError && error.message.includes('Git LFS')) throw error;
        return asAbsent(error);
      });
      if (file) return { folder, file };
    }
    return undefined;
  }
}

export function isMissing(error: unknown): boolean {
  return error instanceof ManyviewError && error.code === 'file-not-found';
}

/** A server may answer a guess with a refusal or its front page, which mean no more than a 404 does. An abort passes. */
function asAbsent(error: unknown): undefined {
  if (error instanceof ManyviewError) return undefined;
  throw error;
}
