import { DynamicDrawUsage, Group, InstancedMesh, Matrix4, Mesh } from 'three';
import type { SimulatedScene } from './simulation.js';
import type { Part } from './three-assets.js';

/** The meshes of one scene. All cast and receive shadows, as they do in manyview. */
export interface SceneObjects {
  group: Group;
  /** Copies the simulated matrices of the objects that move. */
  update(): void;
}

function addMesh(group: Group, mesh: Mesh): void {
  mesh.matrixAutoUpdate = mesh.matrixWorldAutoUpdate = false;
  mesh.castShadow = mesh.receiveShadow = true;
  group.add(mesh);
}

/** A mesh for each part of each object, which three.js culls and sorts. */
export function separateMeshes({ objects, matrices }: SimulatedScene, assets: Map<string, Part[]>): SceneObjects {
  const group = new Group();
  const movers = objects.flatMap(({ asset, moving }, index) => {
    const matrixWorld = new Matrix4().fromArray(matrices, 16 * index);
    for (const { geometry, material } of assets.get(asset) ?? []) {
      addMesh(group, Object.assign(new Mesh(geometry, material), { matrixWorld }));
    }
    return moving ? [{ matrixWorld, at: 16 * index }] : [];
  });
  return {
    group,
    update() {
      for (const { matrixWorld, at } of movers) matrixWorld.fromArray(matrices, at);
    },
  };
}

/** One `InstancedMesh` for each part of each asset: the fewest calls, and no culling. */
export function instancedMeshes({ objects, matrices }: SimulatedScene, assets: Map<string, Part[]>): SceneObjects {
  const group = new Group();
  const batches = [...assets].flatMap(([name, parts]) => {
    const members = [...objects.keys()].filter((index) => objects[index].asset === name);
    if (members.length === 0) return [];
    const moving = members.some((index) => objects[index].moving);
    const meshes = parts.map(({ geometry, material }) => new InstancedMesh(geometry, material, members.length));
    const instanceMatrix = meshes[0].instanceMatrix.setUsage(DynamicDrawUsage);
    for (const mesh of meshes) addMesh(group, Object.assign(mesh, { instanceMatrix, frustumCulled: false }));
    const sources = members.map((index) => matrices.subarray(16 * index, 16 * index + 16));
    function upload(): void {
      for (let instance = 0; instance < sources.length; instance++)
        instanceMatrix.set(sources[instance], 16 * instance);
      instanceMatrix.needsUpdate = true;
    }
    upload();
    return moving ? [upload] : [];
  });
  return {
    group,
    update() {
      for (const upload of batches) upload();
    },
  };
}
