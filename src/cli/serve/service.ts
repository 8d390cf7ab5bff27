import * as v from 'valibot';
import { ManyviewError } from '../../api/errors.js';
import { type AddedFile, createRenderer, type Renderer, type Warning } from '../../node/index.js';
import { parse } from './parse.js';
import { ServedSensor } from './served-sensor.js';

/** The renderer's methods whose arguments and results cross as they are. The renderer checks them. */
const FORWARDED = [
  'addTexture',
  'hasMeshHierarchy',
  'meshHierarchyBounds',
  'meshHierarchyStats',
  'meshHierarchyJoints',
  'meshHierarchySkeleton',
  'addMeshHierarchy',
  'addEmptyNode',
  'removeNode',
  'clear',
  'setTransformation',
  'setAppearance',
  'setPose',
  'addLight',
  'updateLight',
  'clearLights',
  'setEnvironment',
  'sceneStats',
  'stats',
] as const satisfies (keyof Renderer)[];

const OWN = ['createRenderer', 'addFile', 'removeFile', 'transformations', 'addSensor', 'removeSensor'] as const;
const OF_SENSORS = ['updateCamera', 'step', 'read'] as const;

const Request = v.strictObject({
  method: v.picklist([...OWN, ...OF_SENSORS, ...FORWARDED], (issue) => `${issue.received} is not a method`),
  args: v.optional(v.array(v.any()), []),
  sensor: v.optional(v.number(), 0),
});
const Options = v.optional(v.record(v.string(), v.unknown()), {});

/** One client's renderer. Files and sensors cannot cross the wire, so numbers stand for them. */
export class Service {
  private renderer?: Renderer;
  private readonly files = new Map<number, AddedFile>();
  private readonly sensors = new Map<number, ServedSensor>();
  private readonly warnings: Warning[] = [];
  private lastHandle = 0;

  async handle(message: unknown): Promise<unknown> {
    const { method, args, sensor } = parse(Request, message, 'request');
    if (method === 'createRenderer') return this.createRenderer(parse(Options, args[0], 'options'));
    const { renderer } = this;
    if (!renderer)
      throw new ManyviewError('invalid-argument', `${method} needs a renderer. Call createRenderer first.`);

    switch (method) {
      case 'addFile': {
        const file = await renderer.addFile(args[0], args[1]);
        this.files.set(++this.lastHandle, file);
        return { file: this.lastHandle, names: file.names };
      }
      case 'removeFile':
        renderer.removeFile(lookUp(this.files, args[0], 'file'));
        return void this.files.delete(args[0]);
      case 'transformations':
        // The live array may change before the reply has left.
        return renderer.transformations(args[0]).slice();
      case 'addSensor':
        this.sensors.set(++this.lastHandle, new ServedSensor(renderer, renderer.addSensor(args[0])));
        return this.lastHandle;
      case 'removeSensor':
        if (args[0] === 0) throw new ManyviewError('invalid-argument', "Sensor 0 is the renderer's own, and stays.");
        await lookUp(this.sensors, args[0], 'sensor').destroy();
        return void this.sensors.delete(args[0]);
      case 'updateCamera':
        return lookUp(this.sensors, sensor, 'sensor').updateCamera(args[0], args[1], args[2]);
      case 'step':
        return lookUp(this.sensors, sensor, 'sensor').step(args[0]);
      case 'read':
        return lookUp(this.sensors, sensor, 'sensor').read();
      default:
        return Reflect.apply(renderer[method], renderer, args);
    }
  }

  /** Those since the last call, if there are any. */
  takeWarnings(): Warning[] | undefined {
    return this.warnings.length > 0 ? this.warnings.splice(0) : undefined;
  }

  destroy(): void {
    this.renderer?.destroy();
  }

  private async createRenderer(options: object): Promise<{ sceneCount: number; adapter: string }> {
    if (this.renderer) throw new ManyviewError('invalid-argument', 'A server has one renderer. Start another server.');
    const renderer = await createRenderer({ ...options, onWarning: (warning) => this.warnings.push(warning) });
    this.renderer = renderer;
    this.sensors.set(0, new ServedSensor(renderer, renderer));
    const { device, description } = renderer.device.adapterInfo;
    return { sceneCount: renderer.sceneCount, adapter: description || device };
  }
}

function lookUp<Value>(table: Map<number, Value>, handle: number, kind: string): Value {
  const value = table.get(handle);
  if (value) return value;
  throw new ManyviewError(
    'invalid-argument',
    `There is no ${kind} ${JSON.stringify(handle)}. It was removed, or never added.`,
  );
}
