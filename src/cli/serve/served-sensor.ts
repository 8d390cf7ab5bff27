import { checkNumbers, checkObject } from '../../api/checks.js';
import type { CameraOptions, Frame, Mat4, Renderer, Sensor } from '../../index.js';
import { checkNode, checkScene, firstNonFinite, hasNode, refuse } from './methods.js';

/** A frame on its way from the GPU. `release` hands its arrays back once they are sent. */
export class PendingFrame {
  constructor(
    readonly frame: Promise<Frame>,
    readonly release: () => void,
  ) {}
}

/** The last camera of a scene. */
interface Camera {
  projection: Mat4 | null;
  /** Undefined once the node that it was from has been removed. */
  view: Mat4 | undefined;
  node: number | undefined;
}

type Matrices = Float32Array | Float64Array;

const TAKES_NO_PROJECTION = 'This sensor has a lens, and so takes no projection.';

/** A sensor that remembers its cameras, so that a step may bring views without projections, or the reverse. */
export class ServedSensor {
  /** For code that sets cameras itself: the library's sensor, with an `updateCamera` that remembers. */
  readonly forCameras: Sensor;
  private readonly cameras: (Camera | undefined)[] = [];
  private readonly spareFrames: Frame[] = [];
  private lastRead?: Promise<unknown>;

  constructor(
    private readonly renderer: Renderer,
    private readonly target: Sensor,
  ) {
    this.forCameras = Object.create(target, { updateCamera: { value: this.updateCamera.bind(this) } });
  }

  /** Cameras cannot be undone, so a request with many checks each before it sets any. */
  checkCamera(scene: number, projection: Mat4 | null, view: Mat4, options: CameraOptions = {}): void {
    checkScene(this.renderer, scene);
    if (!this.target.lens) checkNumbers('projection', projection as Mat4, 16);
    else if (projection !== null) refuse(TAKES_NO_PROJECTION);
    checkNumbers('view', view, 16);
    const { node } = checkObject('options', options);
    if (node !== undefined) checkNode(this.renderer, scene, node);
  }

  updateCamera(scene: number, projection: Mat4 | null, view: Mat4, options?: CameraOptions): void {
    this.target.updateCamera(scene, projection, view, options);
    this.cameras[scene] ??= { projection: null, view: undefined, node: undefined };
    const camera = this.cameras[scene];
    camera.projection = projection && copyInto(camera.projection, projection);
    camera.view = copyInto(camera.view, view);
    camera.node = options?.node;
  }

  /** Checks a step's cameras, and returns the function that sets them. A camera stays on the node that it rides on. */
  checkCameras(scenes: Uint32Array, projections: Matrices | undefined, views: Matrices | undefined): () => void {
    if (!projections && !views) return () => {};
    const { lens } = this.target;
    if (projections && lens) refuse(TAKES_NO_PROJECTION);
    const projectionAt = matrixPicker('projections', projections, scenes.length);
    const viewAt = matrixPicker('views', views, scenes.length);
    for (const scene of scenes) {
      const last = this.cameras[scene];
      if ((projections || lens || last) && (views || last?.view)) continue;
      refuse(`Scene ${scene} has no camera yet. Give both projections and views the first time.`);
    }
    return () =>
      scenes.forEach((scene, index) => {
        const { projection = null, view, node } = this.cameras[scene] ?? {};
        const options = node === undefined ? undefined : { node };
        this.updateCamera(scene, projectionAt(index) ?? projection, (viewAt(index) ?? view) as Mat4, options);
      });
  }

  /** A camera whose node is removed stays where it was, and its view from that node no longer means anything. */
  forgetRemoved(scene: number): void {
    const camera = this.cameras[scene];
    if (camera?.node === undefined || hasNode(this.renderer, scene, camera.node)) return;
    camera.node = camera.view = undefined;
  }

  /** @param scenes Default: all. */
  draw(scenes?: Uint32Array): void {
    this.target.draw(scenes && new Set(scenes).size < this.renderer.sceneCount ? { scenes } : {});
  }

  read(): PendingFrame {
    let filled: Frame | undefined;
    const frame = this.target.read(this.spareFrames.pop()).then((result) => (filled = result));
    this.lastRead = frame.catch(() => {});
    return new PendingFrame(frame, () => filled && this.spareFrames.push(filled));
  }

  /** Lets the reads that were asked for finish first. */
  async destroy(): Promise<void> {
    await this.lastRead;
    this.target.destroy();
  }
}

function copyInto(kept: Mat4 | null | undefined, matrix: Mat4): Mat4 {
  const copy = (kept as Float64Array | null | undefined) ?? new Float64Array(16);
  for (let i = 0; i < 16; i++) copy[i] = matrix[i];
  return copy;
}

/** Checks that there is a matrix for each of `count` scenes, or one for all, and returns a function that finds it. */
function matrixPicker(name: string, values: Matrices | undefined, count: number): (index: number) => Mat4 | undefined {
  if (!values) return () => undefined;
  const bad = firstNonFinite(values);
  if (bad >= 0) refuse(`matrix ${bad >> 4} of ${name} holds ${values[bad]}. Give finite numbers.`);
  if (values.length === 16) return () => values;
  if (values.length !== 16 * count) {
    refuse(`${name} holds ${values.length / 16} matrices for ${count} scenes. Give one each, or one for all.`);
  }
  return (index) => values.subarray(16 * index, 16 * index + 16);
}
