import { mat4 } from 'gl-matrix';
import { ManyviewError } from '../../api/errors.js';
import type { Keyframe, Player } from '../../replay/index.js';
import { surveyBounds, userTransformNames } from '../../replay/survey.js';
import { DEGREE, frameBounds } from '../shared/framing.js';
import { CLIP_RANGE } from './lens.js';
import type { ReplayOptions } from './options.js';

/** Seeks to a keyframe and sets the camera for it. Keyframes come in rising order. */
type Aim = (index: number) => Promise<void>;

/** How many keyframes the overview is fitted to. */
const OVERVIEW_SAMPLES = 32;
/** What the recording fills of a lens's view. From as far as a pinhole overview, it would be a speck. */
const LENS_OVERVIEW_ANGLE = 120 * DEGREE;

/** One fixed view from above. It is fitted to the whole recording, so that any range of it is seen alike. */
export async function overviewCamera(player: Player, { tileSize: [width, height], lens }: ReplayOptions): Promise<Aim> {
  const framing = {
    aspect: width / height,
    elevation: 40 * DEGREE,
    fill: 0.98,
    fieldOfView: lens && LENS_OVERVIEW_ANGLE,
  };
  const { projection, view } = frameBounds(await surveyBounds(player, OVERVIEW_SAMPLES), framing);
  player.updateCamera(lens ? null : projection, view);
  return (index) => player.seek(index);
}

/** Looks through a user transform. Where a keyframe lacks it, the camera is where it last was, or will first be. */
export function recordedCamera(player: Player, keyframes: Keyframe[], wanted: string, options: ReplayOptions): Aim {
  const name = cameraName(keyframes, wanted);
  const sightings = keyframes.flatMap(({ userTransforms }, index) =>
    userTransforms?.some((transform) => transform.name === name) ? [index] : [],
  );
  const aspect = options.tileSize[0] / options.tileSize[1];
  const verticalFov = 2 * Math.atan(Math.tan((options.fov * DEGREE) / 2) / aspect);
  const projection = options.lens
    ? null
    : mat4.perspective(mat4.create(), verticalFov, aspect, CLIP_RANGE.near, CLIP_RANGE.far);

  let current = -1;
  return async (index) => {
    let latest = Math.max(current, 0);
    while (sightings[latest + 1] <= index) latest++;
    if (latest !== current) {
      current = latest;
      await player.seek(sightings[latest]);
      const pose = player.userTransform(name) as Float32Array;
      mat4.invert(pose, pose);
      player.updateCamera(projection, pose);
    }
    await player.seek(index);
  };
}

/** Habitat names a sensor's transform `sensor_<uuid>`, and users know it by the uuid. */
function cameraName(keyframes: Keyframe[], wanted: string): string {
  const names = userTransformNames(keyframes);
  const name = [wanted, `sensor_${wanted}`].find((candidate) => names.includes(candidate));
  if (name !== undefined) return name;
  const others = names.length > 0 ? `Give one of ${names.join(', ')}, or leave` : 'It has none at all, so leave';
  throw new ManyviewError(
    'unknown-name',
    `The recording has no user transform "${wanted}". ${others} --camera out for an overview.`,
  );
}
