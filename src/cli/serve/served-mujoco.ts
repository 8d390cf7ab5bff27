import * as v from 'valibot';
import type { Renderer } from '../../index.js';
import type { MjDataLike, MujocoModel } from '../../mujoco/index.js';
import type { Calls } from './calls.js';
import { type HandleCounter, Handles } from './handles.js';
import { checkScene, firstNonFinite, type Methods, refuse } from './methods.js';
import { Floats, Indices, parse } from './parse.js';
import type { ServedSensor } from './served-sensor.js';

/** Poses of one model in some scenes. Each array of `data` holds one world after another. */
export const MujocoPoses = v.strictObject({
  model: v.number(),
  data: v.record(v.string(), Floats),
  /** Gives the request's sensor this camera of the model. */
  camera: v.optional(v.union([v.string(), v.number()])),
});

interface LoadedModel {
  model: MujocoModel;
  /** The scenes that show the model. */
  scenes: Set<number>;
  /** How many numbers one world has in each array of its data. */
  lengths: Record<string, number>;
}

export class ServedMujoco {
  private readonly handles: Handles<LoadedModel>;

  constructor(
    private readonly renderer: Renderer,
    counter: HandleCounter,
  ) {
    this.handles = new Handles('MuJoCo model', counter);
  }

  methods(): Methods {
    const { renderer, handles } = this;
    const library = () => import('../../mujoco/index.js');
    return {
      single: {
        mujocoModelArrays: async () => (await library()).MODEL_ARRAYS,
        loadMujocoModel: async ([arrays, options]) => {
          const model = await (await library()).loadMujocoModel(renderer, arrays, options);
          const loaded = { model, scenes: new Set<number>(), lengths: dataLengths(arrays, model) };
          return { model: handles.add(loaded), cameras: model.cameras };
        },
        unloadMujocoModel: ([handle]) => {
          handles.get(handle).model.unload();
          handles.delete(handle);
        },
        updateMujoco: ([scenes, poses], sensor) =>
          this.checkPoses(parse(MujocoPoses, poses, 'poses'), parse(Indices, scenes, 'scenes'), sensor)(),
      },
      many: {
        addMujocoModel: (calls: Calls) => {
          const seen = new Set<string>();
          calls.run((scene, handle) => {
            const key = `${scene} ${handle}`;
            if (handles.get(handle).scenes.has(scene) || seen.has(key)) {
              refuse(`Scene ${scene} shows this model already. For a second copy, load the model again.`);
            }
            seen.add(key);
          });
          renderer.atomically(() => calls.run((scene, handle) => handles.get(handle).model.add(scene)));
          return calls.run((scene, handle) => void handles.get(handle).scenes.add(scene));
        },
        removeMujocoModel: (calls: Calls) => {
          calls.run((scene, handle) => this.shownIn(scene, handle));
          return calls.run((scene, handle) => {
            const { model, scenes } = handles.get(handle);
            if (scenes.delete(scene)) model.remove(scene);
          });
        },
        mujocoNode: (calls: Calls) =>
          calls.run(
            (scene, handle, geom) =>
              this.shownIn(scene, handle).node(scene, geom) ?? refuse(`Geom ${geom} is not shown.`),
          ),
      },
    };
  }

  forgetScene(scene: number): void {
    for (const { scenes } of this.handles.all()) scenes.delete(scene);
  }

  /** Checks all the poses, and returns the function that sets them. That refuses an unknown camera first of all. */
  checkPoses(poses: v.InferOutput<typeof MujocoPoses>, scenes: Uint32Array, sensor: ServedSensor): () => void {
    const { data, camera } = poses;
    const { model, lengths } = this.handles.get(poses.model);
    for (const scene of scenes) this.shownIn(scene, poses.model);
    if (!data.geom_xpos !== !data.geom_xmat || !data.light_xpos !== !data.light_xdir) {
      refuse('geom_xpos goes with geom_xmat, and light_xpos with light_xdir. Give both of a pair.');
    }
    for (const [name, values] of Object.entries(data)) {
      if (!Object.hasOwn(lengths, name))
        refuse(`${JSON.stringify(name)} is none of ${Object.keys(lengths).join(', ')}.`);
      if (values.length !== scenes.length * lengths[name]) {
        refuse(`${name} holds ${values.length} numbers, and ${scenes.length} worlds have ${lengths[name]} each.`);
      }
      const bad = firstNonFinite(values);
      if (bad < 0) continue;
      const scene = scenes[Math.floor(bad / lengths[name])];
      refuse(`${name} holds ${values[bad]} for scene ${scene}. Reset a world whose simulation has diverged.`);
    }
    return () => {
      if (camera !== undefined) model.updateCameraBatch(sensor.forCameras, data, camera, scenes);
      if (data.geom_xpos) model.updateBatch(data as unknown as MjDataLike, scenes);
    };
  }

  private shownIn(scene: number, handle: number): MujocoModel {
    const { model, scenes } = this.handles.get(handle);
    checkScene(this.renderer, scene);
    return scenes.has(scene) ? model : refuse(`Scene ${scene} does not show this MuJoCo model. Add it first.`);
  }
}

function dataLengths(
  arrays: Record<string, ArrayLike<number> | undefined>,
  model: MujocoModel,
): Record<string, number> {
  const [geoms, sites, lights] = ['geom_type', 'site_type', 'light_active'].map((name) => arrays[name]?.length ?? 0);
  const cameras = model.cameras.length;
  return {
    ...{ geom_xpos: 3 * geoms, geom_xmat: 9 * geoms, site_xpos: 3 * sites, site_xmat: 9 * sites },
    ...{ light_xpos: 3 * lights, light_xdir: 3 * lights, cam_xpos: 3 * cameras, cam_xmat: 9 * cameras },
  };
}
