import { checkInteger, invalidArgument } from './api/checks.js';
import * as known from './api/core-options.js';
import { ManyviewError } from './api/errors.js';
import type * as api from './api/types.js';
import type { Warn } from './api/unknown-options.js';
import { AssetLoader } from './assets/asset-loader.js';
import { Library, type NamedTexture } from './assets/library.js';
import type { DrawContext } from './draw/context.js';
import { type Kernel, loadKernel } from './draw/cull/kernel.js';
import { Bindings } from './draw/pipelines/bindings.js';
import { InstanceBuilder } from './draw/pipelines/instance-builder.js';
import { Pipelines } from './draw/pipelines/render-pipelines.js';
import { assertCoreDevice } from './gpu/device.js';
import { destroyedError, Gpu, type IdleWait } from './gpu/gpu.js';
import type { ImportContext } from './import/context.js';
import { checkVertices } from './import/mesh-data.js';
import type { Platform } from './import/platform.js';
import { changeAppearance, DEFAULT_APPEARANCE } from './scene/appearance.js';
import { premultiply } from './scene/clear-color.js';
import { Scene } from './scene/scene.js';
import { sceneStats, shapeStats } from './scene/statistics.js';
import { Transaction } from './scene/undo-log.js';
import { AtlasSensor } from './sensor/sensor.js';
import { sensorSettings } from './sensor/settings.js';
import { type RendererSettings, rendererSettings } from './settings.js';

/** What differs between a browser and Node. */
interface Host {
  platform: Platform;
  requestDevice(warn: (warning: api.Warning) => void): Promise<GPUDevice>;
  /** Wraps each long wait for the device. */
  idleWait?: IdleWait;
  /** Code lies on a disk, so what a call that cannot wait may need is loaded ahead. */
  preloadsCode?: boolean;
}

export async function createRendererOn(host: Host, options: api.RendererOptions): Promise<api.Renderer> {
  const settings = rendererSettings(options);
  const kernel = await loadKernel();
  if (settings.device) await assertCoreDevice(settings.device);
  const gpu = new Gpu(settings.device ?? (await host.requestDevice(settings.warn)), !settings.device, host.idleWait);
  try {
    await gpu.probe();
    const renderer = new BatchRenderer(gpu, kernel, settings, host);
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
  readonly colorSpace: api.ColorSpace;
  readonly clipDepth: api.ClipDepth;
  readonly warn: Warn;
  readonly sensor: AtlasSensor;
  private readonly context: DrawContext;
  private readonly settings: RendererSettings;
  private readonly transaction = new Transaction();
  private readonly importing: ImportContext;
  private addedSensors: AtlasSensor[] = [];
  private readonly assetLoader: AssetLoader;

  constructor(gpu: Gpu, kernel: Kernel, settings: RendererSettings, { platform, preloadsCode = false }: Host) {
    const { sceneCount, shading, colorSpace, ambient, clearColor, textures, warn } = settings;
    const { device } = gpu;
    const pbr = shading === 'pbr';
    const srgb = colorSpace === 'srgb';
    const bindings = new Bindings(gpu, pbr);
    this.device = device;
    this.sceneCount = sceneCount;
    this.colorSpace = colorSpace;
    this.clipDepth = settings.clipDepth;
    this.warn = warn;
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
      library: new Library(gpu, { pbr, colorSpace, warn, preloadsCode }),
      scenes: Array.from({ length: sceneCount }, (_, index) => new Scene(index, ambient, clearColor, srgb)),
      bindings,
      pipelines: new Pipelines(device, bindings, shading),
      kernel,
      instanceBuilder: new InstanceBuilder(device),
      lit: shading !== 'flat',
      srgb,
      background: premultiply(clearColor, srgb),
      counts: { drawCalls: 0, triangles: 0, culled: 0, traced: 0 },
    };
    this.assetLoader = new AssetLoader(this.context.library, this.importing);
    this.sensor = new AtlasSensor(this.context, settings.sensor, settings);
  }

  get tileSize(): api.Sensor['tileSize'] {
    return this.sensor.tileSize;
  }

  get lens(): api.Lens | undefined {
    return this.sensor.lens;
  }

  addSensor(options: api.SensorOptions = {}): api.Sensor {
    this.context.gpu.assertUsable();
    known.checkSensorOptions(options, this.warn);
    const sensor = new AtlasSensor(this.context, sensorSettings(options, this.sceneCount, this.warn), this.settings);
    this.addedSensors = [...this.addedSensors.filter(({ destroyed }) => !destroyed), sensor];
    return sensor;
  }

  async prepare(): Promise<void> {
    const { gpu, pipelines, library } = this.context;
    await library.meshes.levelQueue.settle();
    gpu.assertUsable();
    const compiled = pipelines.rehearse(() => {
      for (const sensor of [this.sensor, ...this.addedSensors]) if (!sensor.destroyed) sensor.rehearse();
    });
    await gpu.waitFor(compiled);
    gpu.assertUsable();
  }

  updateCamera(scene: number, projection: api.Mat4 | null, view: api.Mat4, options?: api.CameraOptions): void {
    this.sensor.updateCamera(scene, projection, view, options);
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

  async addFile(source: api.Source | api.ParsedGltf, options: api.FileOptions = {}): Promise<api.AddedFile> {
    const { loader, context } = this;
    // A browser's GPU process has nothing else to do while the first file is fetched and decoded.
    if (loader.modelCount === 0) context.gpu.watchVital(() => context.instanceBuilder.compile());
    return loader.addFile(source, options);
  }

  async addTemplates(
    templates: Record<string, api.TemplatePart[]>,
    options: api.TemplateOptions = {},
  ): Promise<api.AddedFile> {
    return this.loader.addTemplates(templates, options);
  }

  async readFile(source: api.Source, options: api.ReadOptions = {}): Promise<api.FileContent> {
    return (await import('./import/read-file.js')).readFile(source, options, this.importing);
  }

  removeFile(file: api.AddedFile): void {
    this.library.removeFile(file);
  }

  async addMesh(name: string, mesh: api.MeshData, options: api.MeshOptions = {}): Promise<api.AddedFile> {
    return this.loader.addMesh(name, mesh, options);
  }

  updateMesh(name: string, changes: api.MeshChanges): void {
    const { dynamic } = this.library.template(name).shape;
    const { positions, normals } = known.checkMeshChanges(changes, this.warn);
    if (!dynamic)
      throw new ManyviewError('invalid-argument', `The mesh "${name}" cannot change. Add it with dynamic: true.`);
    checkVertices('positions', positions, 3, dynamic.vertexCount);
    if (normals !== undefined) checkVertices('normals', normals, 3, dynamic.vertexCount);
    this.context.gpu.assertUsable();
    this.context.gpu.pending.revokeAll();
    dynamic.update(positions, normals);
  }

  async addTexture(name: string, source: api.TextureSource, options: api.TextureOptions = {}): Promise<void> {
    await this.loader.addTexture(name, source, options, (old) => this.retexture(old, name));
  }

  removeTexture(name: string): void {
    this.library.removeTexture(name);
  }

  async addEnvironmentMap(name: string, source: api.Source | api.Pixels): Promise<void> {
    await this.loader.addEnvironmentMap(name, source);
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
    const { parent, bake } = known.checkInstanceOptions(options, this.warn);
    const library = this.library;
    return this.scene(scene).addNode(
      parent,
      library.template(name),
      changeAppearance(DEFAULT_APPEARANCE, options, library),
      bake,
    );
  }

  addEmptyNode(scene: number, options: api.NodeOptions = {}): number {
    return this.scene(scene).addNode(known.checkNodeOptions(options, this.warn).parent);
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
    known.checkAppearanceMembers(appearance, this.warn);
    target.setAppearance(
      node,
      changeAppearance(target.appearances[target.checkNode('node', node)], appearance, this.library),
    );
  }

  setPose(scene: number, node: number, joints: Float32Array): void {
    this.scene(scene).setPose(node, joints);
  }

  addLight(scene: number, light: api.Light): number {
    known.checkLightMembers(light, this.warn);
    return this.scene(scene).lights.add(light);
  }

  updateLight(scene: number, light: number, changes: Partial<api.Light>): void {
    known.checkLightMembers(changes, this.warn);
    this.scene(scene).lights.update(light, changes);
  }

  clearLights(scene: number): void {
    this.scene(scene).lights.clear();
  }

  setEnvironment(scene: number, environment: api.Environment): void {
    const { map } = known.checkEnvironmentMembers(environment, this.warn);
    if (typeof map === 'string') this.library.environmentMaps.get(map);
    this.scene(scene).setEnvironment(environment);
  }

  atomically<T>(changes: () => T): T {
    if (typeof changes !== 'function') throw invalidArgument('changes', changes, 'a function');
    return this.transaction.run(changes);
  }

  sceneStats(scene: number): api.SceneStats {
    return sceneStats(this.scene(scene));
  }

  stats(): api.RendererStats {
    return { ...this.context.counts, gpuBytes: this.context.gpu.bytes };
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

  private get loader(): AssetLoader {
    if (this.context.gpu.destroyed) throw destroyedError('renderer');
    return this.assetLoader;
  }

  private get library(): Library {
    if (this.context.gpu.destroyed) throw destroyedError('renderer');
    return this.context.library;
  }

  private scene(scene: number): Scene {
    if (this.context.gpu.destroyed) throw destroyedError('renderer');
    const target = this.context.scenes[checkInteger('scene', scene, 0, this.sceneCount - 1)];
    this.transaction.include(target.undo);
    return target;
  }
}
