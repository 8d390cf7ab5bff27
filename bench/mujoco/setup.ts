import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NodeIO } from '@gltf-transform/core';
import { mat3, mat4, quat, vec3 } from 'gl-matrix';
import type { Task } from '../contenders/contender.js';
import type { SimulatedScene } from '../contenders/simulation.js';
import { temporaryFolder } from '../support/paths.js';
import type { Asset, Light, Tiles } from '../workloads/types.js';

/** What `scene.py` builds a model from. All scenes of the workload have to hold the same objects, unscaled. */
export interface Setup extends Tiles {
  objects: Asset[];
  light: Light;
  /** Vertical, in degrees. */
  fieldOfView: number;
  near: number;
  far: number;
}

/** MuJoCo reads no glTF. The OBJ keeps the triangles and normals, and the first material's colour goes with it. */
async function convertToObj(file: string): Promise<Asset> {
  const document = (await new NodeIO().read(file)).getRoot();
  const lines: string[] = [];
  let vertexCount = 0;
  for (const node of document.listNodes()) {
    const world = node.getWorldMatrix();
    const normalMatrix = mat3.normalFromMat4(mat3.create(), world) ?? mat3.create();
    for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
      const [positions, normals] = ['POSITION', 'NORMAL'].map((name) => primitive.getAttribute(name));
      const indices = primitive.getIndices()?.getArray();
      if (!positions || !normals || !indices) throw new Error(`${file} has a mesh without normals or indices.`);
      for (let vertex = 0; vertex < positions.getCount(); vertex++) {
        lines.push(`v ${[...vec3.transformMat4([], positions.getElement(vertex, []), world)].join(' ')}`);
        lines.push(`vn ${[...vec3.transformMat3([], normals.getElement(vertex, []), normalMatrix)].join(' ')}`);
      }
      for (let at = 0; at < indices.length; at += 3) {
        const corners = [0, 1, 2].map((corner) => vertexCount + indices[at + corner] + 1);
        lines.push(`f ${corners.map((corner) => `${corner}//${corner}`).join(' ')}`);
      }
      vertexCount += positions.getCount();
    }
  }
  const converted = join(temporaryFolder(), 'mesh.obj');
  writeFileSync(converted, lines.join('\n'));
  return { file: converted, color: document.listMaterials()[0].getBaseColorFactor() };
}

export async function createSetup({ workload, tileCount }: Task): Promise<Setup> {
  const { assets, tileSize, light, projection } = workload;
  const [near, far] = [-1, 1].map((end) => projection[14] / (projection[10] + end));
  const fieldOfView = (Math.atan(1 / projection[5]) * 360) / Math.PI;
  const meshes = workload
    .objects(0)
    .map(({ asset }) => (assets[asset].file.endsWith('.glb') ? convertToObj(assets[asset].file) : assets[asset]));
  return { objects: await Promise.all(meshes), tileSize, tileCount, light, fieldOfView, near, far };
}

/** A position and a `wxyz` quaternion for each object, and then for the camera. */
export function posesOf({ objects, matrices, view }: SimulatedScene): number[][] {
  const worlds = objects.map((_, index): mat4 => matrices.subarray(16 * index));
  return [...worlds, mat4.invert(mat4.create(), view) as mat4].map((world) => {
    const [x, y, z, w] = mat4.getRotation(quat.create(), world);
    return [world[12], world[13], world[14], w, x, y, z];
  });
}
