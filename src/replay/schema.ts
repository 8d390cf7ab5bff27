import { vec3 } from 'gl-matrix';
import * as v from 'valibot';
import { ManyviewError } from '../api/errors.js';
import * as json from '../habitat/common/json.js';
import type { Keyframe } from './keyframe.js';

const { color, integer, list, object, quaternion, text, vector } = json;
const flag = v.nullish(json.flag);
const semanticId = v.nullish(json.semanticId);
const filepath = v.pipe(text, v.nonEmpty('should name a file'));
const transform = object({ translation: vector, rotation: quaternion });
const frame = v.pipe(
  object({ up: vector, front: vector }),
  v.check(
    ({ up, front }) => vec3.length(vec3.cross([], up, front)) > json.SHORTEST,
    'should have an up and a front that are not parallel',
  ),
);

const load = object({
  filepath,
  frame: v.nullish(frame),
  forceFlatShading: flag,
  requiresLighting: flag,
  overridePhongMaterial: v.nullish(object({ diffuse: v.nullish(color) })),
});

const creation = object({
  filepath,
  scale: v.nullish(vector),
  isRGBD: flag,
  isSemantic: flag,
  lightSetupKey: v.nullish(text),
  rigId: v.nullish(integer),
});

const metadata = object({ objectId: v.nullish(integer), semanticId });
const light = object({ vector: json.numbers(4), color, model: v.nullish(json.keyword('global', 'camera', 'object')) });

// Unknown members are ignored, so a whole message in place of its keyframe would otherwise pass as an empty one.
const wrapping = v.optional(v.never('is a wrapping, which parseReplay removes, and should be absent'));

const keyframeSchema: v.GenericSchema<unknown, Keyframe> = object({
  keyframe: wrapping,
  keyframes: wrapping,
  loads: v.nullish(list(load)),
  rigCreations: v.nullish(list(object({ id: integer, boneNames: list(text) }))),
  creations: v.nullish(list(object({ instanceKey: integer, creation }))),
  metadata: v.nullish(list(object({ instanceKey: integer, metadata }))),
  deletions: v.nullish(list(integer)),
  stateUpdates: v.nullish(
    list(object({ instanceKey: integer, state: object({ absTransform: transform, semanticId }) })),
  ),
  rigUpdates: v.nullish(list(object({ id: integer, pose: list(object({ t: vector, r: quaternion })) }))),
  lightsChanged: flag,
  lights: v.nullish(list(light)),
  userTransforms: v.nullish(list(object({ name: text, transform }))),
});

/** Throws unless `value` is a keyframe. `index` is its place in the recording or the stream. */
export function checkKeyframe(value: unknown, index: number): asserts value is Keyframe {
  const { issues } = v.safeParse(keyframeSchema, value, { abortEarly: true });
  if (!issues) return;
  const remedy = Array.isArray(value) ? 'Give its keyframes one at a time.' : 'Correct it, or record again.';
  throw new ManyviewError(
    'invalid-replay',
    `Malformed keyframe ${index}: keyframes[${index}]${json.describeIssue(issues[0])}. ${remedy}`,
  );
}
