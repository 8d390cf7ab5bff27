import {
  BufferAttribute,
  type BufferGeometry,
  type Material,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  type MeshStandardMaterial,
} from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import type { Task } from './contender.js';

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
    const { color, map, side, vertexColors, flatShading, metalness, roughness } = source;
    const finish = task.shading === 'pbr' ? [metalness, roughness] : [];
    const key = JSON.stringify([color.toArray(), map?.uuid, side, vertexColors, flatShading, finish]);
    const material = materials.get(key) ?? restyle(source, task);
    materials.set(key, material);
    return material;
  }

  const assets = new Map<string, Part[]>();
  for (const name of names) {
    const parts = await flatten(task.files[name]);
    const drawn = merge ? mergeParts(parts) : parts;
    assets.set(
      name,
      drawn.map(({ geometry, material }) => ({ geometry, material: share(material) })),
    );
  }
  return assets;
}

async function flatten(url: string): Promise<SourcePart[]> {
  const { scene } = await new GLTFLoader().loadAsync(url);
  const parts: SourcePart[] = [];
  scene.updateMatrixWorld();
  scene.traverse((node) => {
    if (!(node instanceof Mesh)) return;
    const geometry: BufferGeometry = node.geometry.clone().applyMatrix4(node.matrixWorld);
    if (node.matrixWorld.determinant() < 0) geometry.index?.array.reverse();
    geometry.computeBoundingSphere();
    parts.push({ geometry, material: node.material });
  });
  return parts;
}

/** The cheapest of three.js's materials that gives the shading asked for. */
function restyle(source: MeshStandardMaterial, { shading, set }: Task): Material {
  const { color, map, side, vertexColors, flatShading, transparent, opacity, alphaTest } = source;
  const common = { color, map, side, vertexColors, transparent, opacity, alphaTest };
  if (shading === 'flat') return new MeshBasicMaterial(common);
  if (shading === 'lambert') return new MeshLambertMaterial({ ...common, flatShading });
  // An AmbientLight leaves metals black. Emission gives them the ambient share too, with one light fewer.
  source.emissive.copy(color).multiplyScalar(set.light.ambient);
  source.emissiveMap = map;
  return source;
}

/** Joins the plain parts of an asset, with their colours moved into the vertices. Not for `pbr`. */
function mergeParts(parts: SourcePart[]): SourcePart[] {
  const groups = new Map<SourcePart | number, SourcePart[]>();
  for (const part of parts) {
    const { map, vertexColors, flatShading, transparent, side } = part.material;
    const key = map || vertexColors || flatShading || transparent ? part : side;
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
