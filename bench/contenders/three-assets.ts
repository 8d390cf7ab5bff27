import {
  BufferAttribute,
  type BufferGeometry,
  type Material,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  MeshStandardMaterial,
} from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import type { Task } from './contender.js';
import { optimizeVertexOrder, weld } from './three-geometry.js';

/** In the space of its asset, so that all parts of an object can share one world matrix. */
export interface Part<Surface = Material> {
  geometry: BufferGeometry;
  material: Surface;
}

type SourcePart = Part<MeshStandardMaterial>;

/** The parts of each asset. Geometry is shared by all instances, and equal materials are one material. */
export async function loadParts(task: Task, names: string[], merge: boolean): Promise<Map<string, Part[]>> {
  const materials = new Map<string, Material>();
  function share(source: MeshStandardMaterial): Material {
    const key = `${source.color.toArray()} ${describeFinish(source, task)}`;
    const material = materials.get(key) ?? restyle(source, task);
    materials.set(key, material);
    return material;
  }

  const assets = new Map<string, Part[]>();
  for (const name of names) {
    const { file, color } = task.workload.assets[name];
    const parts = await (/\.stl$/i.test(file) ? loadStl(file) : loadGltf(file));
    if (color) for (const { material } of parts) material.color.fromArray(color);
    const drawn = merge ? mergeParts(parts, task) : parts;
    assets.set(
      name,
      drawn.map(({ geometry, material }) => ({ geometry: optimizeVertexOrder(geometry), material: share(material) })),
    );
  }
  return assets;
}

/** All that tells two materials apart under the task's shading, but for their colours. */
function describeFinish(material: MeshStandardMaterial, { shading }: Task): string {
  const { map, side, vertexColors, flatShading, opacity, metalness, roughness } = material;
  return [map?.uuid, side, vertexColors, flatShading, opacity, shading === 'pbr' && [metalness, roughness]].join();
}

/** An STL is a solid, so its back faces are culled. */
async function loadStl(url: string): Promise<SourcePart[]> {
  const geometry = weld(await new STLLoader().loadAsync(url));
  return [{ geometry, material: new MeshStandardMaterial({ flatShading: true }) }];
}

async function loadGltf(url: string): Promise<SourcePart[]> {
  const { scene } = await new GLTFLoader().loadAsync(url);
  const parts: SourcePart[] = [];
  scene.updateMatrixWorld();
  scene.traverse((node) => {
    if (!(node instanceof Mesh)) return;
    const geometry: BufferGeometry = node.geometry.clone().applyMatrix4(node.matrixWorld);
    if (node.matrixWorld.determinant() < 0) geometry.index?.array.reverse();
    parts.push({ geometry, material: node.material });
  });
  return parts;
}

/** The cheapest of three.js's materials that gives the shading asked for. */
function restyle(source: MeshStandardMaterial, { shading, workload }: Task): Material {
  const { color, map, side, vertexColors, flatShading, transparent, opacity, alphaTest } = source;
  const common = { color, map, side, vertexColors, transparent, opacity, alphaTest };
  if (shading === 'flat') return new MeshBasicMaterial(common);
  if (shading === 'lambert') return new MeshLambertMaterial({ ...common, flatShading });
  // An AmbientLight leaves metals black. Emission gives them the ambient share too, with one light fewer.
  source.onBeforeCompile = (shader) => {
    const emitAmbient = `totalEmissiveRadiance += diffuseColor.rgb * ${workload.light.ambient.toFixed(4)};`;
    shader.fragmentShader = shader.fragmentShader.replace('#include <emissivemap_fragment>', `$&\n${emitAmbient}`);
  };
  return source;
}

/** Joins the untextured parts of an asset that differ only in colour, which moves into the vertices. */
function mergeParts(parts: SourcePart[], task: Task): SourcePart[] {
  const groups = new Map<SourcePart | string, SourcePart[]>();
  for (const part of parts) {
    const { map, vertexColors, transparent } = part.material;
    const key = map || vertexColors || transparent ? part : describeFinish(part.material, task);
    groups.set(key, [...(groups.get(key) ?? []), part]);
  }
  return [...groups.values()].map((group) => {
    if (group.length === 1) return group[0];
    for (const { geometry, material } of group) {
      const colors = new Float32Array(geometry.attributes.position.count * 3);
      for (let at = 0; at < colors.length; at += 3) material.color.toArray(colors, at);
      geometry.deleteAttribute('uv').setAttribute('color', new BufferAttribute(colors, 3));
    }
    const material = group[0].material.clone();
    material.setValues({ color: 0xffffff, vertexColors: true });
    return { geometry: mergeGeometries(group.map(({ geometry }) => geometry)), material };
  });
}
