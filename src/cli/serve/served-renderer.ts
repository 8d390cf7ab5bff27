import type { Renderer } from '../../index.js';
import { assetMethods } from './asset-methods.js';
import { type Arguments, Calls } from './calls.js';
import { datasetMethods } from './dataset-methods.js';
import { HandleCounter, Handles } from './handles.js';
import { badMessage } from './message.js';
import { type Methods, refuse } from './methods.js';
import { sceneMethods } from './scene-methods.js';
import { ServedMujoco } from './served-mujoco.js';
import { ServedRobots } from './served-robots.js';
import { ServedSensor } from './served-sensor.js';
import { type StepTargets, step } from './step.js';

export interface Request {
  method: string;
  args: Arguments;
  sensor: number;
  count?: number;
}

/** A renderer, and every method that a client can call on it. */
export class ServedRenderer {
  private readonly sensors: Handles<ServedSensor>;
  private readonly single;
  private readonly many;

  constructor(renderer: Renderer) {
    const counter = new HandleCounter();
    const allScenes = new Uint32Array(renderer.sceneCount).map((_, scene) => scene);
    const robots = new ServedRobots(renderer, counter);
    const mujoco = new ServedMujoco(renderer, counter);
    this.sensors = new Handles('sensor', counter);
    this.sensors.add(new ServedSensor(renderer, renderer), 0);

    const parts = [
      this.sensorMethods({ renderer, allScenes, robots, mujoco }),
      assetMethods(renderer, counter),
      sceneMethods(renderer, (scene, isEmpty) => {
        robots.forgetRemoved(scene, isEmpty);
        for (const sensor of this.sensors.all()) sensor.forgetRemoved(scene);
        if (isEmpty) mujoco.forgetScene(scene);
      }),
      robots.methods(allScenes),
      mujoco.methods(),
      datasetMethods(renderer, counter, robots),
    ];
    this.single = new Map(parts.flatMap(({ single = {} }) => Object.entries(single)));
    this.many = new Map(parts.flatMap(({ many = {} }) => Object.entries(many)));
  }

  async call({ method, args, sensor, count }: Request): Promise<unknown> {
    const many = this.many.get(method);
    if (many) {
      const calls = new Calls(args, count);
      return calls.reply(await many(calls, this.sensors.get(sensor)));
    }
    const single = this.single.get(method);
    if (!single) throw badMessage(`${JSON.stringify(method)} is not a method`);
    if (count !== undefined) throw badMessage(`${method} takes no count`);
    return single(args, this.sensors.get(sensor));
  }

  private sensorMethods(targets: StepTargets): Methods {
    const { renderer } = targets;
    const { sensors } = this;
    return {
      single: {
        addSensor: ([options]) => sensors.add(new ServedSensor(renderer, renderer.addSensor(options))),
        async removeSensor([handle]) {
          if (handle === 0) refuse("Sensor 0 is the renderer's own, and stays.");
          await sensors.get(handle).destroy();
          sensors.delete(handle);
        },
        step: ([message], sensor) => step(message, sensor, targets),
        read: (_, sensor) => sensor.read(),
      },
      many: {
        updateCamera(calls, sensor) {
          calls.run(sensor.checkCamera.bind(sensor));
          return calls.run(sensor.updateCamera.bind(sensor));
        },
      },
    };
  }
}
