import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Document, NodeIO } from '@gltf-transform/core';
import type { Surface } from './surface-nets.js';

export interface MeshData extends Surface {
  normals: Float32Array<ArrayBuffer>;
  /** RGBA. */
  colors?: Uint8Array<ArrayBuffer>;
  texture?: { uvs: Float32Array<ArrayBuffer>; png: Uint8Array };
}

/** Writes one matt primitive. */
export async function writeGlb(path: string, mesh: MeshData): Promise<void> {
  const document = new Document();
  const buffer = document.createBuffer();
  const material = document.createMaterial().setMetallicFactor(0);
  const primitive = document.createPrimitive().setMaterial(material);
  primitive.setIndices(document.createAccessor('', buffer).setArray(mesh.indices));
  const attributes = [
    ['POSITION', 'VEC3', mesh.positions],
    ['NORMAL', 'VEC3', mesh.normals],
    ['COLOR_0', 'VEC4', mesh.colors],
    ['TEXCOORD_0', 'VEC2', mesh.texture?.uvs],
  ] as const;
  for (const [name, type, array] of attributes) {
    if (!array) continue;
    const accessor = document.createAccessor('', buffer).setType(type).setArray(array);
    primitive.setAttribute(name, accessor.setNormalized(array instanceof Uint8Array));
  }
  if (mesh.texture) {
    material.setBaseColorTexture(document.createTexture().setImage(mesh.texture.png).setMimeType('image/png'));
  }
  const node = document.createNode('mesh').setMesh(document.createMesh().addPrimitive(primitive));
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  await mkdir(dirname(path), { recursive: true });
  await new NodeIO().write(path, document);
}
