import { Color, MathUtils, Matrix4, Quaternion, Vector3 } from 'three';
import { armJoints } from './arm.js';
import type { Triple } from './shapes.js';

/** Four seconds at 30 a second. The last leads back into the first. */
const KEYFRAME_COUNT = 120;
const { degToRad, lerp, smootherstep } = MathUtils;

interface Thing {
  filepath: string;
  scale?: Triple;
  /** The thing's place in the world, as time runs from 0 to 1. */
  at(time: number): Matrix4;
}

const place = (x: number, y: number, z: number, yaw = 0): Matrix4 =>
  new Matrix4().makeRotationY(yaw).setPosition(x, y, z);
const model = (name: string): string => `../models/${name}.glb`;
const fixed = (name: string, x: number, y: number, z: number, degrees = 0): Thing => ({
  filepath: model(name),
  at: () => place(x, y, z, degToRad(degrees)),
});

// The arm carries a cube from the crate to the stool and back.
const ARM = { x: -0.3, z: -0.72, reach: 0.75, from: degToRad(-68), to: degToRad(78), hand: 0.27 };
const withinReach = (yaw: number): Triple => [ARM.x + ARM.reach * Math.sin(yaw), 0, ARM.z + ARM.reach * Math.cos(yaw)];

/** The world transform of each of the arm's joints, with the hand pointing down. */
function armBones(time: number): Matrix4[] {
  const swing = smootherstep(1 - Math.abs(2 * time - 1), 0.12, 0.88);
  const handHeight = lerp(0.56, 0.58, swing) + 0.2 * Math.sin(Math.PI * swing) ** 0.5;
  const [, shoulder, elbow, wrist] = armJoints.map(({ height }) => height);
  const [upper, lower, rise] = [elbow - shoulder, wrist - elbow, handHeight + ARM.hand - shoulder];
  const span = Math.hypot(ARM.reach, rise);
  const angleOpposite = (a: number, b: number, c: number): number => Math.acos((b * b + c * c - a * a) / (2 * b * c));
  const lean = Math.atan2(ARM.reach, rise) - angleOpposite(lower, upper, span);
  const fold = Math.PI - angleOpposite(span, upper, lower);

  const bone = place(ARM.x, 0, ARM.z, lerp(ARM.from, ARM.to, swing));
  return [0, lean, fold, Math.PI - lean - fold].map((bend, index) => {
    const length = armJoints[index].height - (armJoints[index - 1]?.height ?? 0);
    return bone.multiply(new Matrix4().makeRotationX(bend).setPosition(0, length, 0)).clone();
  });
}

/** The `filepath` by which Habitat names a primitive with a colour override. */
function painted(primitive: string, color: string): string {
  const packed = new Color(color).getHex() * 256 + 255;
  return `${primitive}?phong_amb_${packed}_dif_${packed}_spec_255`;
}

const arm: Thing = { filepath: model('arm'), at: (time) => armBones(time)[0] };
const things: Thing[] = [
  fixed('floor', 0, 0, 0),
  fixed('wall', 0, 0, -1.47),
  fixed('wall', -1.47, 0, 0, 90),
  fixed('window', 0.55, 0.8, -1.47),
  fixed('painting', -1.47, 1, 0.45, 90),
  fixed('lamp', -1.18, 0, -1.18),
  fixed('plant', 1.1, 0, -1.08),
  fixed('rug', 0.45, 0, 0.55),
  fixed('duck', 0.45, 0.02, 0.55, 60),
  fixed('rocket', -1.2, 0, 1.2),
  fixed('crate', ...withinReach(ARM.from)),
  fixed('stool', ...withinReach(ARM.to)),
  arm,
  {
    filepath: painted('cubeSolid', '#2f7de1'),
    scale: [0.06, 0.06, 0.06],
    at: (time) => armBones(time)[3].multiply(place(0, ARM.hand, 0)),
  },
  {
    filepath: model('car'),
    at: (time) => place(0.45, 0.02, 0.55, 2 * Math.PI * time).multiply(place(-0.58, 0, 0)),
  },
  {
    filepath: model('ball'),
    at: (time) => place(-0.85, 2.4 * ((4 * time) % 1) * (1 - ((4 * time) % 1)), 0.5, 2 * Math.PI * time),
  },
];

function camera(time: number): Matrix4 {
  const bearing = degToRad(40 + 18 * Math.sin(2 * Math.PI * time));
  const eye = new Vector3(1.75 * Math.sin(bearing), 1.3, 1.75 * Math.cos(bearing));
  return new Matrix4().lookAt(eye, new Vector3(-0.2, 0.2, -0.2), new Vector3(0, 1, 0)).setPosition(eye);
}

function rigid(matrix: Matrix4): { translation: number[]; rotation: number[] } {
  const { x, y, z, w } = new Quaternion().setFromRotationMatrix(matrix);
  return { translation: new Vector3().setFromMatrixPosition(matrix).toArray(), rotation: [w, x, y, z] };
}

function opening(): object {
  const frame = { up: [0, 1, 0], front: [0, 0, -1], origin: [0, 0, 0] };
  const files = new Set(things.map(({ filepath }) => filepath.split('?')[0]));
  return {
    loads: [...files].map((filepath) => ({ filepath, frame, forceFlatShading: false })),
    rigCreations: [{ id: 0, boneNames: armJoints.map(({ name }) => name) }],
    creations: things.map((thing, instanceKey) => ({
      instanceKey,
      creation: { filepath: thing.filepath, scale: thing.scale, isRGBD: true, rigId: thing === arm ? 0 : -1 },
    })),
    metadata: things.map((_, key) => ({ instanceKey: key, metadata: { objectId: key, semanticId: key + 1 } })),
    lightsChanged: true,
    lights: [
      { vector: [-0.55, -0.8, -0.3, 0], color: [0.6, 0.56, 0.5], model: 'global' },
      { vector: [0.3, -0.2, -1, 0], color: [0.12, 0.14, 0.18], model: 'global' },
      { vector: [-1.1, 1.35, -1.1, 1], color: [0.5, 0.36, 0.18], model: 'global' },
    ],
  };
}

function keyframe(index: number): object {
  const [time, before] = [index / KEYFRAME_COUNT, (index - 1) / KEYFRAME_COUNT];
  const bones = armBones(time).map(rigid);
  return {
    ...(index === 0 && opening()),
    stateUpdates: things.flatMap(({ at }, instanceKey) =>
      index > 0 && at(time).equals(at(before)) ? [] : [{ instanceKey, state: { absTransform: rigid(at(time)) } }],
    ),
    rigUpdates: [{ id: 0, pose: bones.map(({ translation, rotation }) => ({ t: translation, r: rotation })) }],
    userTransforms: [{ name: 'sensor_rgb', transform: rigid(camera(time)) }],
  };
}

/** A gfx-replay recording of the models next door, a keyframe a line. */
export function playroomRecording(): Uint8Array {
  const round = (_: string, value: unknown): unknown => (typeof value === 'number' ? Number(value.toFixed(4)) : value);
  const lines = Array.from({ length: KEYFRAME_COUNT }, (_, index) => JSON.stringify(keyframe(index), round));
  return new TextEncoder().encode(`{"keyframes":[\n${lines.join(',\n')}\n]}\n`);
}
