import * as v from 'valibot';
import { ManyviewError } from '../../api/errors.js';
import type { Renderer } from '../../index.js';
import { parse } from './parse.js';

const Indices = v.optional(v.instance(Uint32Array));
const Matrices = v.optional(v.union([v.instance(Float32Array), v.instance(Float64Array)]));

const StepMessage = v.strictObject({
  /** Those to update and draw, in the order of the other arrays. Default: all. */
  scenes: Indices,
  /** Each scene's nodes from 0 up. */
  transformations: Matrices,
  /** How many of them each scene has. Default: equal shares. */
  nodeCounts: Indices,
  /** One for each scene, or one for all; as is `views`. */
  projections: Matrices,
  views: Matrices,
  read: v.optional(v.boolean(), true),
});

export type Step = v.InferOutput<typeof StepMessage> & { scenes: Uint32Array; nodeCounts: Uint32Array };

/** Checks all of a step first, so that a bad one changes nothing. */
export function parseStep(message: unknown, renderer: Renderer): Step {
  const step = parse(StepMessage, message ?? {}, 'step');
  const scenes = step.scenes ?? new Uint32Array(renderer.sceneCount).map((_, scene) => scene);
  const stray = scenes.find((scene) => scene >= renderer.sceneCount);
  if (stray !== undefined) refuse(`scenes holds ${stray}. Give scenes from 0 to ${renderer.sceneCount - 1}.`);

  for (const name of ['projections', 'views', 'transformations'] as const) {
    const values = step[name] ?? [];
    for (let index = 0; index < values.length; index++) {
      if (!Number.isFinite(Math.fround(values[index]))) {
        refuse(`matrix ${index >> 4} of ${name} holds ${values[index]}. Give finite numbers.`);
      }
    }
    if (name !== 'transformations' && step[name] && values.length !== 16 && values.length !== 16 * scenes.length) {
      refuse(
        `${name} holds ${values.length / 16} matrices for ${scenes.length} scenes. Give one each, or one for all.`,
      );
    }
  }

  const matrixCount = (step.transformations?.length ?? 0) / 16;
  const nodeCounts = step.nodeCounts ?? new Uint32Array(scenes.length).fill(matrixCount / scenes.length);
  if (nodeCounts.length !== scenes.length) {
    refuse(
      `transformations are given for ${nodeCounts.length} scenes, and the step has ${scenes.length}. Give one set each.`,
    );
  }
  if (nodeCounts.reduce((sum, count) => sum + count, 0) !== matrixCount) {
    refuse(`transformations holds ${matrixCount} matrices, which is not what the scenes share. Check nodeCounts.`);
  }
  nodeCounts.forEach((count, index) => {
    const available = count && renderer.transformations(scenes[index]).length / 16;
    if (count > available) {
      refuse(`scene ${scenes[index]} got ${count} transformations and has ${available} nodes. Add the nodes first.`);
    }
  });
  return { ...step, scenes, nodeCounts };
}

export function refuse(cause: string): never {
  throw new ManyviewError('invalid-argument', `step: ${cause}`);
}
