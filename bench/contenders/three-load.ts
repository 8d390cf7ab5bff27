import {
  Color,
  DirectionalLight,
  Mesh,
  MeshBasicMaterial,
  type MeshStandardMaterial,
  type Object3D,
  Scene,
} from 'three';
import { DRACO_GLTF_CONFIG, DRACOLoader } from 'three/addons/loaders/DRACOLoader.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import type { LoadJob } from '../page/job.js';
import { createWebglCanvas, fixedCamera } from './three-canvas.js';

/** Calls `mark` when it has its code, a device, the file and the pixels. */
export async function firstFrame(job: LoadJob, mark: () => void): Promise<Uint8Array> {
  mark();
  const { renderer, read, atlas } = createWebglCanvas(...job.options.tileSize);
  mark();
  const draco = new DRACOLoader().setDecoderPath(DRACO_GLTF_CONFIG);
  const gltf = await new GLTFLoader().setDRACOLoader(draco).loadAsync(job.file);
  mark();
  if (job.options.shading !== 'pbr') useBaseColor(gltf.scene);
  const scene = new Scene().add(gltf.scene);
  for (const { direction, color = [1, 1, 1] } of job.lights ?? []) {
    const light = new DirectionalLight(new Color().fromArray(color), Math.PI);
    light.position.fromArray(direction).negate();
    scene.add(light);
  }
  const camera = fixedCamera(job.projection);
  camera.matrixWorld.copy(camera.matrixWorldInverse.fromArray(job.view)).invert();
  renderer.render(scene, camera);
  await read();
  mark();
  return atlas();
}

function useBaseColor(model: Object3D): void {
  const flat = new Map<MeshStandardMaterial, MeshBasicMaterial>();
  model.traverse((node) => {
    if (!(node instanceof Mesh)) return;
    const source: MeshStandardMaterial = node.material;
    const { color, map, side, vertexColors, transparent, opacity, alphaTest, depthWrite } = source;
    node.material =
      flat.get(source) ??
      new MeshBasicMaterial({ color, map, side, vertexColors, transparent, opacity, alphaTest, depthWrite });
    flat.set(source, node.material);
  });
}
