import * as v from 'valibot';
import type { Renderer } from '../../index.js';
import { checkScene, refuse } from './methods.js';
import { checkNodePoses, NodePoses } from './node-poses.js';
import { Floats, Indices, parse } from './parse.js';
import { MujocoPoses, type ServedMujoco } from './served-mujoco.js';
import { JointValues, type ServedRobots } from './served-robots.js';
import type { PendingFrame, ServedSensor } from './served-sensor.js';

const Step = v.strictObject({
  /** The scenes to update and draw, in the order of the other arrays. Default: all. */
  scenes: v.optional(Indices),
  ...NodePoses.entries,
  joints: v.optional(v.array(JointValues), []),
  mujoco: v.optional(MujocoPoses),
  /** One for each scene, or one for all; as is `views`. */
  projections: v.optional(Floats),
  views: v.optional(Floats),
  read: v.optional(v.boolean(), true),
});

export interface StepTargets {
  renderer: Renderer;
  allScenes: Uint32Array;
  robots: ServedRobots;
  mujoco: ServedMujoco;
}

/** Moves things, draws and reads. Every part is checked before any is applied, so a bad step changes nothing. */
export function step(message: unknown, sensor: ServedSensor, targets: StepTargets): PendingFrame | undefined {
  const { renderer, allScenes, robots, mujoco } = targets;
  const parts = parse(Step, message ?? {}, 'step');
  const { scenes = allScenes, projections, views } = parts;
  for (const scene of scenes) checkScene(renderer, scene);
  if (parts.mujoco?.camera !== undefined && (projections || views)) {
    refuse("Give one of the model's cameras, or projections and views, but not both.");
  }

  const changes = [
    parts.mujoco && mujoco.checkPoses(parts.mujoco, scenes, sensor),
    sensor.checkCameras(scenes, projections, views),
    checkNodePoses(parts, scenes, renderer),
    // After the nodes' poses, which may run over a robot's links.
    ...parts.joints.map((joints) => robots.checkJoints(joints, scenes)),
  ];
  for (const apply of changes) apply?.();
  sensor.draw(parts.scenes);
  return parts.read ? sensor.read() : undefined;
}
