import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderOf, joinPath, normalizePath } from '../../habitat/common/paths.js';
import { modelsOf, urdfsOf } from '../../habitat/config/plan.js';
import { planScene } from '../../habitat/config/plan-scene.js';
import { isPrimitive } from '../../habitat/primitives.js';
import { readFileInNode } from '../../node/platform.js';
import { parseReplay, replayAssets } from '../../replay/index.js';
import { robotFiles } from '../../robots/files.js';
import { decodeUri, kindOf, type Part } from '../../viewer/index.js';
import { openDataset } from '../inputs/local-dataset.js';
import { mayServe, sideCandidates } from './side-paths.js';
import { sideUris } from './side-uris.js';

/** Says by which part the page will ask for the file that has this URI in another. */
type PartOf = (uri: string) => Part;

/** The files that one file refers to. */
export class Parts {
  /** The paths of the parts, and the places where a missing part may yet appear. */
  readonly watched = new Set<string>();
  /** For a dataset, the paths that its searches have come across. */
  listing: string[] = [];
  private readonly served = new Map<string, string>();

  /**
   * Rejects if the file itself cannot be read.
   * @param scenes For a dataset, and only for one: the scenes whose files are wanted.
   */
  static async of(path: string, assetRoot?: string, scenes?: string[]): Promise<Parts> {
    const parts = new Parts();
    if (scenes) await parts.addDataset(path, scenes);
    else if (kindOf(path) === 'recording') await parts.addRecording(path, assetRoot);
    else await parts.addSideFiles(path, (side) => ({ side }));
    return parts;
  }

  locate(part: Part): string | undefined {
    return this.served.get(keyOf(part));
  }

  private add(part: Part, candidates: string[]): string | undefined {
    const found = candidates.find(existsSync);
    // Where two URIs name the same part, the one whose file exists wins.
    if (candidates.length > 0 && (found || !this.locate(part))) this.served.set(keyOf(part), found ?? candidates[0]);
    for (const path of found ? [found] : candidates) this.watched.add(path);
    return found;
  }

  private async addSideFiles(path: string, partOf: PartOf): Promise<void> {
    const add = async (uri: string): Promise<string | undefined> =>
      this.add(partOf(uri), await sideCandidates(dirname(path), uri));
    if (kindOf(path) !== 'robot') {
      for (const uri of await sideUris(path, add)) await add(uri);
      return;
    }
    for (const [uri, file] of await robotFiles(await readFileInNode(path))) {
      const found = file?.url?.protocol === 'file:' ? [fileURLToPath(file.url)] : [];
      const mesh = found.some((at) => mayServe(dirname(path), at)) ? this.add(partOf(uri), found) : await add(uri);
      await this.addNested(mesh, (side) => partOf(joinPath(folderOf(uri), side)));
    }
  }

  /** The page reports a model that is missing or broken, when it asks for it. */
  private async addNested(model: string | undefined, partOf: PartOf): Promise<void> {
    if (model !== undefined && kindOf(model) === 'model') await this.addSideFiles(model, partOf).catch(() => {});
  }

  private async addRecording(path: string, assetRoot?: string): Promise<void> {
    const keyframes = await parseReplay(await readFile(path));
    const roots = assetRoot === undefined ? ['.', dirname(path)] : [assetRoot];
    const byRoot = roots.map((root) => replayAssets(keyframes, resolve(root), { semanticMeshes: true }));
    for (const [index, { filepath: asset }] of byRoot[0].entries()) {
      if (kindOf(asset) !== 'model' && !/\.semantic\.txt$/i.test(asset)) continue;
      const candidates = byRoot.flatMap((assets) => assets[index].locations.map(String));
      await this.addNested(this.add({ asset }, candidates), (side) => ({ asset, side }));
    }
  }

  private async addDataset(path: string, scenes: string[]): Promise<void> {
    const { catalog, read, listed, locate } = await openDataset(path);
    const add = (side: string): string | undefined =>
      this.add(
        { side },
        [locate(side)].filter((found) => mayServe(dirname(path), found)),
      );
    const assets = new Set<string>();
    for (const name of scenes) {
      // The page meets the same fault in the files that were read so far, and reports it.
      const plan = await planScene(catalog, name || (catalog.sceneNames[0] ?? '')).catch(() => undefined);
      const paths = plan ? [...modelsOf(plan), ...urdfsOf(plan), plan.semanticMesh?.model ?? []].flat() : [];
      for (const asset of paths) if (!isPrimitive(asset)) assets.add(asset);
    }
    for (const config of read) add(config);
    for (const asset of assets) {
      const found = add(asset);
      if (found) await this.addSideFiles(found, (uri) => ({ side: joinPath(folderOf(asset), uri) })).catch(() => {});
    }
    this.listing = [...listed].filter((name) => kindOf(name) !== undefined);
  }
}

/** Loaders tidy the URIs of nested files in their own ways, so all are tidied here. */
function keyOf({ asset, side }: Part): string {
  return JSON.stringify([asset, side === undefined ? side : normalizePath(decodeUri(side))]);
}
