import { readFileSync } from 'node:fs';
import loadMujoco from '@mujoco/mujoco';
import { vec3 } from 'gl-matrix';
import { onTestFinished } from 'vitest';

export const mujoco = await loadMujoco();

export const everyGeom = readFileSync(new URL('every-geom.xml', import.meta.url), 'utf8');

/** Deletes one of MuJoCo's objects when the test ends. */
function owned(handle) {
  onTestFinished(() => handle.delete());
  return handle;
}

export function compile(xml: string) {
  const model = owned(mujoco.MjModel.from_xml_string(xml));
  return { model, data: posed(model) };
}

export function posed(model, change = (_data) => {}) {
  const data = owned(new mujoco.MjData(model));
  change(data);
  mujoco.mj_forward(model, data);
  return data;
}

/** What `mj_ray` meets through each pixel's centre, for the camera as MuJoCo's own visualiser sets it up. */
export function castRays(model, data, camera: number, [width, height]: readonly number[]) {
  const [choice, scene] = [owned(new mujoco.MjvCamera()), owned(new mujoco.MjvScene(model, 200))];
  mujoco.mjv_defaultFreeCamera(model, choice);
  if (camera >= 0) Object.assign(choice, { type: mujoco.mjtCamera.mjCAMERA_FIXED.value, fixedcamid: camera });
  mujoco.mjv_updateCamera(model, data, choice, scene);
  const [left, rightEye] = [0, 1].map((eye) => scene.camera.get(eye));
  const eye = vec3.lerp([], left.pos, rightEye.pos, 0.5);
  const [forward, up] = [Array.from<number>(left.forward), Array.from<number>(left.up)];
  const right = vec3.cross([], forward, up);
  const { frustum_top: top, frustum_bottom: bottom, frustum_near: near, frustum_far: far, orthographic } = left;
  const center = (left.frustum_center + rightEye.frustum_center) / 2;
  const halfWidth = left.frustum_width || ((top - bottom) * width) / height / 2;

  const hit = owned(new mujoco.IntBuffer(1));
  const normal = owned(new mujoco.DoubleBuffer(3));
  return Array.from({ length: width * height }, (_, pixel) => {
    const x = center + halfWidth * ((2 * ((pixel % width) + 0.5)) / width - 1);
    const y = top + ((bottom - top) * (Math.floor(pixel / width) + 0.5)) / height;
    const across = vec3.scaleAndAdd([], vec3.scale([], right, x), up, y);
    // The direction is 1 long along the view axis, so a distance in its units is a depth.
    const from = orthographic ? vec3.add([], eye, across) : eye;
    const direction = orthographic ? forward : vec3.scaleAndAdd([], forward, across, 1 / near);
    const depth = mujoco.mj_ray(model, data, from, direction, [1, 1, 1, 0, 0, 0], true, -1, hit, normal);
    return depth < 0 || depth > far ? { id: 0, depth: 0 } : { id: hit.GetView()[0] + 1, depth };
  });
}

/** The share of pixels with the right geom and a depth within 1%, among all and among those that show `subject`. */
export function agreement(rays, ids: ArrayLike<number>, depths: ArrayLike<number>, isSubject: (id: number) => boolean) {
  const isRight = ({ id, depth }, pixel) => ids[pixel] === id && Math.abs(depths[pixel] - depth) <= 0.01 * depth;
  const subject = rays.flatMap((ray, pixel) => (isSubject(ray.id) ? [isRight(ray, pixel)] : []));
  return { all: rays.filter(isRight).length / rays.length, subject: subject.filter(Boolean).length / subject.length };
}
