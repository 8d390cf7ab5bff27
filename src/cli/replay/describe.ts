import { type Keyframe, replayAssets } from '../../replay/index.js';
import { userTransformNames } from '../../replay/survey.js';
import { counted, printable } from '../shared/terminal.js';
import { aboutRecording, defaultAssetRoot, missingAssets, readRecording } from './recording.js';

/** A summary of a recording and of the files that it lacks, as lines that are safe to print. */
export async function describeRecording(path: string, options: { assets?: string }): Promise<string> {
  const keyframes = await readRecording(path).catch((error) => Promise.reject(aboutRecording(path, error)));
  const assetRoot = options.assets ?? defaultAssetRoot(path, keyframes);
  const missing = missingAssets(keyframes, assetRoot);
  const total = (member: Exclude<keyof Keyframe, 'lightsChanged'>): number =>
    keyframes.reduce((sum, keyframe) => sum + (keyframe[member]?.length ?? 0), 0);
  const lightSets = keyframes.filter(({ lightsChanged }) => lightsChanged).map(({ lights }) => lights?.length ?? 0);
  const rigs = keyframes.flatMap(({ rigCreations }) => rigCreations ?? []);
  const mostBones = rigs.reduce((most, { boneNames }) => Math.max(most, boneNames.length), 0);

  const rows = {
    instances: `${total('creations')} created, ${total('deletions')} deleted, ${counted(total('stateUpdates'), 'update')}`,
    rigs: rigs.length > 0 ? `${rigs.length}, of up to ${counted(mostBones, 'bone')}` : 'none',
    lights: lightSets.length > 0 ? `${lightSets[0]}, set ${counted(lightSets.length, 'time')}` : 'none set',
    'user transforms': userTransformNames(keyframes).join(', ') || 'none',
    assets: `${counted(replayAssets(keyframes).length, 'file')}, ${missing.length} missing under ${assetRoot}`,
  };
  return [
    `${path}: a gfx-replay recording of ${counted(keyframes.length, 'keyframe')}`,
    ...Object.entries(rows).map(([label, value]) => `  ${label.padEnd(17)}${value}`),
    ...missing.map((filepath) => `    missing: ${filepath}`),
  ]
    .map(printable)
    .join('\n');
}
