import { checkBoolean, checkInteger, checkObject, checkString } from './api/checks.js';
import { ManyviewError } from './api/errors.js';
import type * as api from './api/types.js';
import { Library, type NamedTexture } from './assets/library.js';
import type { DrawContext } from './draw/context.js';
import { type Kernel, loadKernel } from './draw/cull/kernel.js';
import { Bindings } from './draw/pipelines/bindings.js';
import { InstanceBuilder } from './draw/pipelines/instance-builder.js';
import { Pipelines } from './draw/pipelines/render-pipelines.js';
import { destroyedError, Gpu, type IdleWait } from './gpu/gpu.js';
import type { ImportContext } from './import/context.js';
import { importModel } from './import/import-model.js';
import { checkVertices, modelOfMesh } from './import/mesh-data.js';
import { importTexture } from './import/pixels.js';
import type { Platform } from './import/platform.js';
import { changeAppearance, DEFAULT_APPEARANCE } from './scene/appearance.js';
import { Scene } from './scene/scene.js';
import { sceneStats, shapeStats } from './scene/statistics.js';
import { AtlasSensor } from './sensor/sensor.js';
import { sensorSettings } from './sensor/settings.js';
import { type RendererSettings, rendererSettings } from './settings.js';

/** What differs between a browser and Node. */
interface Host {
  platform: Platform;
  requestDevice(warn: (warning: api.Warning) => void): Promise<GPUDevice>;
  /** Wraps each long wait for a software adapter. */
  idleWait?: IdleWait;
}

export async function createRendererOn(host: Host, options: api.RendererOptions): Promise<api.Renderer> {
  const settings = rendererSettings(options);
  const kernel = await loadKernel();
  const gpu = new Gpu(
    settings.device ?? (await host.requestDevice(settings.onWarning)),
    !settings.device,
    host.idleWait,
  );
  try {
    const renderer = new BatchRenderer(gpu, kernel, settings, host.platform);
    await renderer.sensor.verify();
    return renderer;
  } catch (error) {
    gpu.destroy();
    throw error;
  }
}

/** The public face: it checks arguments and delegates. */
class BatchRenderer implements api.Renderer {
  readonly device: GPUDevice;
  readonly sceneCount: number;
  readonly sensor: AtlasSensor;
  private readonly context: DrawContext;
  private readonly settings: RendererSettings;
  private readonly importing: ImportContext;
  private readonly warned = new Set<string>();
  private filesRequested = 0;

  constructor(gpu: Gpu, kernel: Kernel, settings: RendererSettings, platform: Platform) {
    const { sceneCount, shading, colorSpace, ambient, background, textures } = settings;
    const { device } = gpu;
    const pbr = shading === 'pbr';
    const warn = (warning: api.Warning): void => this.warn(warning);
    const bindings = new Bindings(gpu, pbr);
    this.device = device;
    this.sceneCount = sceneCount;
    this.settings = settings;
    this.importing = {
      platform,
      textures: !textures ? 'none' : pbr ? 'all' : 'base-color',
      tangents: pbr && textures,
      colorSpace,
      features: new Set(device.features),
      maxTextureSize: device.limits.maxTextureDimension2D,
      warn,
    };
    this.context = {
      gpu,
      library: new Library(gpu, { pbr, colorSpace, warn }),
      scenes: Array.from({ length: sceneCount }, (_, index) => new Scene(index, ambient, background)),
      bindings,
      pipelines: new Pipelines(device, bindings, shading),
      kernel,
      instanceBuilder: new InstanceBuilder(device),
      lit: shading !== 'flat',
      srgb: colorSpace === 'srgb',
      background,
      counts: { drawCalls: 0, triangles: 0, culled: 0 },
    };
    this.sensor = new AtlasSensor(this.context, settings.sensor, settings.clipDepth);
  }

  addSensor(options: api.SensorOptions = {}): api.Sensor {
    this.context.gpu.assertUsable();
    return new AtlasSensor(this.context, sensorSettings(options, this.sceneCount), this.settings.clipDepth);
  }

  async prepare(): Promise<void> {
    this.context.gpu.assertUsable();
  }

  updateCamera(scene: number, projection: api.Mat4 | null, view: api.Mat4): void {
    this.sensor.updateCamera(scene, projection, view);
  }

  draw(options?: api.DrawOptions): void {
    this.sensor.draw(options);
  }

  read(into?: api.Frame): Promise<api.Frame> {
    return this.sensor.read(into);
  }

  pack(output: api.Output, options?: { encoder?: GPUCommandEncoder }): GPUBuffer {
    return this.sensor.pack(output, options);
  }

  present(canvas: HTMLCanvasElement | OffscreenCanvas, options?: api.PresentOptions): void {
    this.sensor.present(canvas, options);
  }

  async addFile(source: api.Source, options: api.FileOptions = {}): Promise<api.AddedFile> {
    const library = this.library;
    const number = this.filesRequested++;
    // A browser's GPU process has nothing else to do while the file is fetched and decoded.
    if (number === 0) this.context.gpu.watchVital(() => this.context.instanceBuilder.compile());
    return library.addModel(await importModel(source, options, this.importing), options, number);
  }

  removeFile(file: api.AddedFile): void {
    this.library.removeFile(file);
  }

  async addMesh(name: string, mesh: api.MeshData, options: api.MeshOptions = {}): Promise<api.AddedFile> {
    const { replace = false, dynamic = false } = checkObject('options', options);
    const checked = { replace: checkBoolean('replace', replace), dynamic: checkBoolean('dynamic', dynamic) };
    return this.library.addModel(modelOfMesh(name, mesh, this.importing), checked, this.filesRequested++);
  }

  updateMesh(name: string, changes: api.MeshChanges): void {
    this.library.template(name);
    const { positions, normals } = checkObject('changes', changes);
    checkVertices('positions', positions, 3);
    if (normals !== undefined) checkVertices('normals', normals, 3, positions.length / 3);
    throw new ManyviewError('invalid-argument', `The mesh "${name}" cannot change. Add it with dynamic: true.`);
  }

  async addTexture(name: string, source: api.TextureSource, options: api.TextureOptions = {}): Promise<void> {
    const library = this.library;
    const replace = checkBoolean('replace', checkObject('options', options).replace ?? false);
    checkString('name', name);
    const image = this.settings.textures ? await importTexture(source, this.importing) : undefined;
    await library.addTexture(name, image, replace, (old) => this.retexture(old, name));
  }

  removeTexture(name: string): void {
    this.library.removeTexture(name);
  }

  async addEnvironmentMap(name: string): Promise<void> {
    throw new ManyviewError('unsupported-format', `The environment map "${name}" cannot be read yet.`);
  }

  hasMeshHierarchy(name: string): boolean {
    return this.library.has(name);
  }

  meshHierarchyBounds(name: string): api.Bounds {
    return structuredClone(this.library.template(name).shape.bounds);
  }

  meshHierarchyStats(name: string): api.MeshHierarchyStats {
    return shapeStats(this.library.template(name).shape);
  }

  meshHierarchyJoints(name: string): string[] {
    return [...(this.library.template(name).shape.skeleton?.names ?? [])];
  }

  meshHierarchySkeleton(name: string): api.Skeleton | undefined {
    const { skeleton } = this.library.template(name).shape;
    if (!skeleton) return undefined;
    const { restPose, bindPose, depthFirstJoints, meshTransformation } = skeleton;
    return structuredClone({ restPose, bindPose, depthFirstJoints, meshTransformation });
  }

  addMeshHierarchy(scene: number, name: string, options: api.InstanceOptions = {}): number {
    const { parent, bake } = checkObject('options', options);
    const library = this.library;
    return this.scene(scene).addNode(
      parent,
      library.template(name),
      changeAppearance(DEFAULT_APPEARANCE, options, library),
      bake,
    );
  }

  addEmptyNode(scene: number, options: api.NodeOptions = {}): number {
    return this.scene(scene).addNode(checkObject('options', options).parent);
  }

  removeNode(scene: number, node: number): void {
    this.scene(scene).removeNode(node);
  }

  clear(scene: number): void {
    this.scene(scene).clear();
  }

  setTransformation(scene: number, node: number, matrix: api.Mat4): void {
    this.scene(scene).setTransformation(node, matrix);
  }

  transformations(scene: number): Float32Array {
    return this.scene(scene).transformations();
  }

  setAppearance(scene: number, node: number, appearance: api.Appearance): void {
    const target = this.scene(scene);
    target.setAppearance(
      node,
      changeAppearance(target.appearances[target.checkNode('node', node)], appearance, this.library),
    );
  }

  setPose(scene: number, node: number, joints: Float32Array): void {
    this.scene(scene).setPose(node, joints);
  }

  addLight(scene: number, light: api.Light): number {
    return this.scene(scene).lights.add(light);
  }

  updateLight(scene: number, light: number, changes: Partial<api.Light>): void {
    this.scene(scene).lights.update(light, changes);
  }

  clearLights(scene: number): void {
    this.scene(scene).lights.clear();
  }

  setEnvironment(scene: number, environment: api.Environment): void {
    this.scene(scene).setEnvironment(environment);
  }

  sceneStats(scene: number): api.SceneStats {
    return sceneStats(this.scene(scene));
  }

  stats(): api.RendererStats {
    return { ...this.context.counts, gpuBytes: this.context.gpu.bytes };
  }

  warn(warning: api.Warning): void {
    const { code, message } = checkObject('warning', warning);
    const key = `${checkString('code', code)} ${checkString('message', message)}`;
    if (this.warned.has(key)) return;
    this.warned.add(key);
    this.settings.onWarning({ code, message });
  }

  destroy(): void {
    const { gpu, library } = this.context;
    if (gpu.destroyed) return;
    this.sensor.destroy();
    library.destroy();
    gpu.destroy();
  }

  /** Gives the instances of a replaced texture the one that now has its name. */
  private retexture(old: NamedTexture, name: string): void {
    for (const index of [...old.users.keys()]) {
      const scene = this.context.scenes[index];
      for (const [node, appearance] of scene.appearances.entries()) {
        if (appearance.texture === old)
          scene.setAppearance(node, changeAppearance(appearance, { texture: name }, this.library));
      }
    }
  }

  private get library(): Library {
    if (this.context.gpu.destroyed) throw destroyedError('renderer');
    return this.context.library;
  }

  private scene(scene: number): Scene {
    if (this.context.gpu.destroyed) throw destroyedError('renderer');
    return this.context.scenes[checkInteger('scene', scene, 0, this.sceneCount - 1)];
  }
}
