import { mat4 } from 'gl-matrix';
import { isPrimitive } from '../../habitat/primitives.js';
import { ManyviewError } from '../../index.js';
import { type Keyframe, Player, parseReplay } from '../../replay/index.js';
import { pathsDrawn } from '../../replay/paths-drawn.js';
import { surveyBounds, userTransformNames } from '../../replay/survey.js';
import { type Content, counted, type LoadJob, type Placement } from './content.js';

/** How many keyframes the orbit is fitted to. */
const boundsSamples = 8;

export async function loadRecording(job: LoadJob): Promise<Content> {
  const { renderer, snapshot, onProgress } = job;
  const keyframes = await parseReplay(await (await snapshot.read({}, onProgress)).arrayBuffer());
  if (keyframes.length === 0) throw new ManyviewError('invalid-replay', `${snapshot.name} has no keyframes.`);
  await loadAssets(job, keyframes);

  // The viewer's own lights stay, so that its shading and shadow switches work alike for every file.
  const unlit = keyframes.map((keyframe) => ({ ...keyframe, lightsChanged: false }));
  // The player is left to read the semantic meshes, since it knows how their colours turn into ids.
  const resolve = (asset: string): Promise<File> => snapshot.read({ asset });
  const play = (scene: number): Player => {
    const player = new Player(renderer, scene, { resolve, missingAssets: 'placeholder' });
    player.append(unlit);
    return player;
  };
  const surveyor = play(job.scene);
  return {
    summary: counted(keyframes.length, 'keyframe'),
    timeline: { keyframeCount: keyframes.length, cameraNames: userTransformNames(keyframes) },
    bounds: await surveyBounds(surveyor, boundsSamples).finally(() => surveyor.close()),
    place: (scene) => placement(play(scene)),
  };
}

/** Adds the models under the names that a player looks for first, so scrubbing never waits. */
async function loadAssets(
  { renderer, snapshot, again, onProgress, warn }: LoadJob,
  keyframes: Keyframe[],
): Promise<void> {
  const assets = [...pathsDrawn(keyframes).models].filter((path) => !isPrimitive(path));
  for (const [index, asset] of assets.entries()) {
    onProgress(index, assets.length);
    // Recordings of one experiment share their models.
    if (!again && renderer.hasMeshHierarchy(asset)) continue;
    try {
      const resolve = (side: string): Promise<File> => snapshot.read({ asset, side });
      const options = { whole: true, name: asset, replace: true, missingImages: 'warn', resolve } as const;
      await renderer.addFile(await snapshot.read({ asset }), options);
    } catch (error) {
      if (!(error instanceof ManyviewError && error.code === 'file-not-found')) throw error;
      warn(`${error.message} A cube stands in for it.`);
    }
  }
}

function placement(player: Player): Placement {
  // A keyframe may lack the camera, which then stays where it was.
  const poses = new Map<string, Float32Array>();
  return {
    async seek(keyframe) {
      const index = Math.min(keyframe, player.keyframeCount - 1);
      if (index !== player.keyframeIndex) await player.seek(index);
    },
    recordedView(name) {
      const pose = player.userTransform(name) ?? poses.get(name);
      if (!pose) return undefined;
      poses.set(name, pose);
      return mat4.invert([], pose) as mat4;
    },
    close: () => player.close(),
  };
}
