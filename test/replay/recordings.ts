// Keyframes and small models, built in code.
import { Document, NodeIO } from '@gltf-transform/core';

export const HALF = Math.SQRT1_2;

export const load = (filepath, more = {}) => ({ filepath, ...more });
export const create = (instanceKey, filepath, more = {}) => ({ instanceKey, creation: { filepath, ...more } });
export const move = (instanceKey, translation, rotation = [1, 0, 0, 0], more = {}) => ({
  instanceKey,
  state: { absTransform: { translation, rotation }, ...more },
});
export const camera = (name, translation, rotation = [1, 0, 0, 0]) => ({ name, transform: { translation, rotation } });
export const painted = (filepath, diffuse) => `${filepath}?phong_amb_255_dif_${diffuse}_spec_4294967295`;

/** Outward-facing triangles, without normals. */
function boxCorners(min, max) {
  const quads = ['0462', '1375', '0154', '2673', '0231', '4576'];
  return quads.flatMap((quad) =>
    [0, 1, 2, 0, 2, 3].flatMap((at) => [0, 1, 2].map((axis) => ((Number(quad[at]) >> axis) & 1 ? max : min)[axis])),
  );
}

function model() {
  const document = new Document();
  document.createBuffer();
  const scene = document.createScene();
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array);
  const box = (min, max, color = [1, 1, 1, 1]) =>
    document
      .createPrimitive()
      .setAttribute('POSITION', accessor('VEC3', Float32Array.from(boxCorners(min, max))))
      .setMaterial(document.createMaterial().setBaseColorFactor(color));
  return { document, scene, accessor, box };
}

/** One box under a root node. By default it spans 0 to (1, 2, 3), so that every axis and sign can be told. */
export function boxDocument({ min = [0, 0, 0], max = [1, 2, 3], color, name = 'box', translation = [0, 0, 0] } = {}) {
  const { document, scene, box } = model();
  const mesh = document.createMesh().addPrimitive(box(min, max, color));
  scene.addChild(document.createNode(name).setMesh(mesh).setTranslation(translation));
  return document;
}

export const boxFile = (options) => new NodeIO().writeBinary(boxDocument(options));

/**
 * Three boxes, each wholly on one joint, and bound at these heights: `hip` at 1, and its children `arm` at 2 and
 * `tail` at 0. The skin lists the root last, and the file's own pose has the hip 1 further along X than it was bound.
 */
export function puppetFile(meshTranslation = [0, 0, 0]) {
  const { document, scene, accessor, box } = model();
  const arm = document.createNode('arm').setTranslation([0, 1, 0]);
  const tail = document.createNode('tail').setTranslation([0, -1, 0]);
  const hip = document.createNode('hip').setTranslation([1, 1, 0]).addChild(arm).addChild(tail);
  const heights = [2, 0, 1];
  const inverseBinds = heights.flatMap((y) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -y, 0, 1]);
  const skin = document.createSkin().addJoint(arm).addJoint(tail).addJoint(hip);
  skin.setInverseBindMatrices(accessor('MAT4', Float32Array.from(inverseBinds)));
  const mesh = document.createMesh();
  for (const [joint, y] of heights.entries()) {
    const each = (values) => Array(36).fill(values).flat();
    mesh.addPrimitive(
      box([-0.25, y, -0.25], [0.25, y + 1, 0.25])
        .setAttribute('JOINTS_0', accessor('VEC4', Uint8Array.from(each([joint, 0, 0, 0]))))
        .setAttribute('WEIGHTS_0', accessor('VEC4', Float32Array.from(each([1, 0, 0, 0])))),
    );
  }
  scene.addChild(hip).addChild(document.createNode('body').setMesh(mesh).setSkin(skin).setTranslation(meshTranslation));
  return new NodeIO().writeBinary(document);
}

/** A GLB with a further chunk of this size, which nothing reads. */
export function padded(glb, size) {
  const large = Buffer.concat([glb], glb.length + 8 + size);
  large.writeUInt32LE(large.length, 8);
  large.writeUInt32LE(size, glb.length);
  large.write('XTRA', glb.length + 4);
  return large;
}
