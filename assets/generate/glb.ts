import {
  type Accessor,
  Document,
  type GLTF,
  type Material,
  NodeIO,
  type Texture,
  type TypedArray,
} from '@gltf-transform/core';
import { type BufferGeometry, Color } from 'three';
import { mergeGeometries, mergeVertices } from 'three/addons/utils/BufferGeometryUtils.js';
import type { Joint } from './arm.js';
import type { Finish } from './finishes.js';
import type { Part, Triple } from './shapes.js';
import { bindVertices, createSkin } from './skin.js';

/** A GLB with one root node, called `name`, and a primitive for each finish. */
export function writeGlb(name: string, parts: Part[], joints?: Joint[]): Promise<Uint8Array> {
  const document = new Document();
  document.createBuffer();
  const accessor = (type: GLTF.AccessorType, array: TypedArray): Accessor =>
    document.createAccessor().setType(type).setArray(array);

  const mesh = document.createMesh(name);
  for (const finish of new Set(parts.map((part) => part.finish))) {
    const { attributes, index } = weld(
      parts.filter((part) => part.finish === finish),
      finish,
    );
    const positions = new Float32Array(attributes.position.array);
    const primitive = document
      .createPrimitive()
      .setMaterial(createMaterial(document, finish))
      .setIndices(accessor('SCALAR', new Uint16Array(index?.array ?? [])))
      .setAttribute('POSITION', accessor('VEC3', positions))
      .setAttribute('NORMAL', accessor('VEC3', new Float32Array(attributes.normal.array)));
    if (attributes.uv) primitive.setAttribute('TEXCOORD_0', accessor('VEC2', new Float32Array(attributes.uv.array)));
    if (joints) {
      const { indices, weights } = bindVertices(positions, joints);
      primitive
        .setAttribute('JOINTS_0', accessor('VEC4', indices))
        .setAttribute('WEIGHTS_0', accessor('VEC4', weights));
    }
    mesh.addPrimitive(primitive);
  }

  const root = document.createNode(name).setMesh(mesh);
  if (joints) root.setSkin(createSkin(document, root, joints));
  document.getRoot().setDefaultScene(document.createScene().addChild(root));
  return new NodeIO().writeBinary(document);
}

function weld(parts: Part[], finish: Finish): BufferGeometry {
  const geometry = mergeGeometries(parts.map(({ geometry }) => (geometry.index ? geometry.toNonIndexed() : geometry)));
  geometry.normalizeNormals();
  const { uv } = geometry.attributes;
  if (!finish.texture) geometry.deleteAttribute('uv');
  else if (finish.repeat) projectTexture(geometry, finish.repeat);
  // In three.js v runs up, and in glTF down.
  else for (let vertex = 0; vertex < uv.count; vertex++) uv.setY(vertex, 1 - uv.getY(vertex));
  return mergeVertices(geometry);
}

/** Maps each triangle along the axis that it faces most. */
function projectTexture({ attributes: { position, normal, uv } }: BufferGeometry, repeat: number): void {
  for (let vertex = 0; vertex < position.count; vertex++) {
    const first = vertex - (vertex % 3);
    const facing = [0, 1, 2].map((axis) =>
      Math.abs([0, 1, 2].reduce((sum, corner) => sum + normal.getComponent(first + corner, axis), 0)),
    );
    const [x, y, z] = [0, 1, 2].map((axis) => position.getComponent(vertex, axis) / repeat);
    const [u, v] = [
      [z, -y],
      [x, z],
      [x, -y],
    ][facing.indexOf(Math.max(...facing))];
    uv.setXY(vertex, u, v);
  }
}

function createMaterial(document: Document, finish: Finish): Material {
  const linear = (hex: number): Triple => new Color(hex).toArray().map((value) => Number(value.toFixed(4))) as Triple;
  const texture = (image?: Uint8Array): Texture | null =>
    image ? document.createTexture().setMimeType('image/png').setImage(image) : null;
  return document
    .createMaterial(finish.name)
    .setBaseColorFactor([...linear(finish.color), 1])
    .setEmissiveFactor(linear(finish.emissive ?? 0))
    .setRoughnessFactor(finish.roughness)
    .setMetallicFactor(finish.metallic ?? 0)
    .setBaseColorTexture(texture(finish.texture))
    .setNormalTexture(texture(finish.normalTexture));
}
