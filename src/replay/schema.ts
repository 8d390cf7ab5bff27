import { vec3, vec4 } from 'gl-matrix';
import * as v from 'valibot';
import { ManyviewError } from '../api/errors.js';
import type { Keyframe } from './keyframe.js';

// Leaves room to add and rotate numbers before they are narrowed to 32-bit floats.
const LARGEST = 1e30;
const SHORTEST = 1e-6;

/** Most of a recording is such arrays, so each is checked in one step and not by a schema for every number. */
function isNumbers(value: unknown, length: number): value is number[] {
  if (!Array.isArray(value) || value.length !== length) return false;
  for (let index = 0; index < length; index++) {
    if (typeof value[index] !== 'number' || !(Math.abs(value[index]) <= LARGEST)) return false;
  }
  return true;
}

function numbers(length: number): v.GenericSchema<number[]> {
  return v.custom<number[]>((value) => isNumbers(value, length), `should be ${length} finite numbers`);
}

function list<Item extends v.GenericSchema>(item: Item): v.ArraySchema<Item, string> {
  return v.array(item, 'should be an array');
}

function record<Entries extends v.ObjectEntries>(entries: Entries): v.ObjectSchema<Entries, string> {
  return v.object(entries, 'should be an object');
}

const text = v.string('should be a string');
const flag = v.nullish(v.boolean('should be true or false'));
const integer = v.custom<number>(Number.isSafeInteger, 'should be an integer');
const semanticId = v.nullish(v.pipe(integer, v.maxValue(0xffffffff, 'should fit in 32 bits')));
const filepath = v.pipe(text, v.nonEmpty('should name a file'));
const vector = numbers(3);
const color = v.custom<number[]>((value) => isNumbers(value, 3) || isNumbers(value, 4), 'should be RGB or RGBA');
const quaternion = v.custom<number[]>(
  (value) => isNumbers(value, 4) && vec4.squaredLength(value) > SHORTEST ** 2,
  'should be a rotation as [w, x, y, z]',
);
const transform = record({ translation: vector, rotation: quaternion });
const frame = v.pipe(
  record({ up: vector, front: vector }),
  v.check(
    ({ up, front }) => vec3.length(vec3.cross([], up, front)) > SHORTEST,
    'should have an up and a front that are not parallel',
  ),
);

const load = record({
  filepath,
  frame: v.nullish(frame),
  forceFlatShading: flag,
  requiresLighting: flag,
  overridePhongMaterial: v.nullish(record({ diffuse: v.nullish(color) })),
});

const creation = record({
  filepath,
  scale: v.nullish(vector),
  isRGBD: flag,
  lightSetupKey: v.nullish(text),
  rigId: v.nullish(integer),
});

const light = record({
  vector: numbers(4),
  color,
  model: v.nullish(v.pipe(text, v.regex(/^(global|camera|object)$/i, 'should be global, camera or object'))),
});

// Unknown members are ignored, so a whole message in place of its keyframe would otherwise pass as an empty one.
const wrapping = v.optional(v.never('is a wrapping, which parseReplay removes, and should be absent'));

const keyframeSchema: v.GenericSchema<unknown, Keyframe> = v.pipe(
  v.custom<object>((value) => !Array.isArray(value), 'should be an object'),
  record({
    keyframe: wrapping,
    keyframes: wrapping,
    loads: v.nullish(list(load)),
    rigCreations: v.nullish(list(record({ id: integer, boneNames: list(text) }))),
    creations: v.nullish(list(record({ instanceKey: integer, creation }))),
    metadata: v.nullish(list(record({ instanceKey: integer, metadata: record({ semanticId }) }))),
    deletions: v.nullish(list(integer)),
    stateUpdates: v.nullish(
      list(record({ instanceKey: integer, state: record({ absTransform: transform, semanticId }) })),
    ),
    rigUpdates: v.nullish(list(record({ id: integer, pose: list(record({ t: vector, r: quaternion })) }))),
    lightsChanged: flag,
    lights: v.nullish(list(light)),
    userTransforms: v.nullish(list(record({ name: text, transform }))),
  }),
);

/** Throws unless `value` is a keyframe. `index` is its place in the recording or the stream. */
export function checkKeyframe(value: unknown, index: number): asserts value is Keyframe {
  const { issues } = v.safeParse(keyframeSchema, value, { abortEarly: true });
  if (!issues) return;
  const [{ path = [], input, message }] = issues;
  const place = path.map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
  const fault = input === undefined ? 'is missing' : `${message}, but is ${excerpt(input)}`;
  throw new ManyviewError(
    'invalid-replay',
    `Malformed keyframe ${index}: keyframes[${index}]${place} ${fault}. Correct it, or record again.`,
  );
}

function excerpt(value: unknown): string {
  // JSON has no word for NaN, Infinity or a bigint, any of which a caller's own object may hold.
  const spell = (_: string, part: unknown): unknown =>
    typeof part === 'bigint' || (typeof part === 'number' && !Number.isFinite(part)) ? String(part) : part;
  try {
    const json = JSON.stringify(value, spell);
    return json.length > 80 ? `${json.slice(0, 77)}...` : json;
  } catch {
    return `of type ${typeof value}`;
  }
}
