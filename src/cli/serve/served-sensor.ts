import type { Frame, Mat4, Renderer, Sensor } from '../../index.js';
import { parseStep, refuse, type Step } from './step.js';

/** A frame on its way from the GPU. `release` hands its arrays back once they are sent. */
export class PendingFrame {
  constructor(
    readonly frame: Promise<Frame>,
    readonly release: () => void,
  ) {}
}

interface Camera {
  projection: Mat4;
  view: Mat4;
}

/** A sensor that takes whole steps. */
export class ServedSensor {
  /** Remembered so that a step may bring views without projections, or the reverse. */
  private readonly cameras: (Camera | undefined)[] = [];
  private readonly spareFrames: Frame[] = [];
  private lastRead?: Promise<unknown>;

  constructor(
    private readonly renderer: Renderer,
    private readonly sensor: Sensor,
  ) {}

  updateCamera(scene: number, projection: Mat4, view: Mat4): void {
    this.sensor.updateCamera(scene, projection, view);
    this.cameras[scene] = { projection, view };
  }

  step(message: unknown): PendingFrame | undefined {
    const step = parseStep(message, this.renderer);
    const { scenes, nodeCounts, transformations } = step;
    this.camerasOf(step).forEach(({ projection, view }, index) => {
      this.updateCamera(scenes[index], projection, view);
    });
    let offset = 0;
    for (let index = 0; transformations && index < scenes.length; index++) {
      const end = offset + 16 * nodeCounts[index];
      this.renderer.transformations(scenes[index]).set(transformations.subarray(offset, end));
      offset = end;
    }
    this.sensor.draw(new Set(scenes).size < this.renderer.sceneCount ? { scenes } : {});
    return step.read ? this.read() : undefined;
  }

  read(): PendingFrame {
    let filled: Frame | undefined;
    const frame = this.sensor.read(this.spareFrames.pop()).then((result) => (filled = result));
    this.lastRead = frame.catch(() => {});
    return new PendingFrame(frame, () => filled && this.spareFrames.push(filled));
  }

  /** Lets the reads that were asked for finish first. */
  async destroy(): Promise<void> {
    await this.lastRead;
    this.sensor.destroy();
  }

  private camerasOf({ scenes, projections, views }: Step): Camera[] {
    if (!projections && !views) return [];
    const pick = (matrices: Step['views'], index: number): Mat4 | undefined =>
      matrices?.length === 16 ? matrices : matrices?.slice(16 * index, 16 * index + 16);
    return Array.from(scenes, (scene, index) => {
      const projection = pick(projections, index) ?? this.cameras[scene]?.projection;
      const view = pick(views, index) ?? this.cameras[scene]?.view;
      if (projection && view) return { projection, view };
      return refuse(`scene ${scene} has no camera yet. Give both projections and views the first time.`);
    });
  }
}
