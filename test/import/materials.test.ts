import { expect, test } from 'vitest';
import { picture } from './pictures.js';
import { type Json, square, squarePositions, texturedSquare } from './raw-gltf.js';
import { failure, load, near } from './support.js';

const png = await picture().png().toBuffer();

const everyTexture = texturedSquare(png, (g) => {
  const [material] = g.json.materials;
  material.pbrMetallicRoughness.metallicRoughnessTexture = { index: 0 };
  Object.assign(material, {
    normalTexture: { ...g.texture(png), scale: 2 },
    occlusionTexture: { index: 0, texCoord: 1, strength: 0.5 },
    emissiveTexture: { index: 0 },
    emissiveFactor: [1, 0.5, 0],
    extensions: { KHR_materials_emissive_strength: { emissiveStrength: 4 } },
  });
  Object.assign(g.primitive.attributes, {
    TEXCOORD_1: 1,
    NORMAL: 0,
    TANGENT: g.accessor('VEC4', [...squarePositions, 1, 1, 1, 1]),
  });
}).glb();

test('pbr gets every texture, with its UV set and the tangents', async () => {
  const { material, uvs, tangents } = (await load(everyTexture)).primitive;
  expect(material).toMatchObject({ emissive: [4, 2, 0], normalScale: 2, occlusionStrength: 0.5 });
  expect(Object.keys(material.textures).sort()).toEqual([
    'baseColor',
    'emissive',
    'metallicRoughness',
    'normal',
    'occlusion',
  ]);
  expect(material.textures.occlusion?.uvSet).toBe(1);
  expect(material.textures.occlusion?.image).toBe(material.textures.baseColor?.image);
  expect([uvs.length, tangents?.length]).toEqual([2, 16]);
});

test.each([
  ['base-color', ['baseColor']],
  ['none', []],
] as const)('textures: %s gets only %o', async (textures, roles) => {
  const { material, uvs, tangents } = (await load(everyTexture, {}, { textures, tangents: false })).primitive;
  expect([Object.keys(material.textures), uvs.length, tangents]).toEqual([roles, roles.length, undefined]);
});

test('an image that nothing draws is never read', async () => {
  const gltf = texturedSquare(png, (g) => {
    const index = g.add('textures', { source: g.add('images', { uri: 'absent.png' }) });
    g.add('materials', { pbrMetallicRoughness: { baseColorTexture: { index } } });
    g.json.materials[0].normalTexture = { index };
  });
  expect((await load(gltf.glb(), {}, { textures: 'base-color' })).parts).toHaveLength(1);
  expect((await failure(load(gltf.glb()))).code).toBe('file-not-found');
});

test('a texture transform scales, turns and offsets, and may change the UV set', async () => {
  const KHR_texture_transform = { scale: [2, 3], rotation: Math.PI / 2, offset: [0.25, 0.5], texCoord: 1 };
  const gltf = texturedSquare(png, (g) => {
    g.json.materials[0].pbrMetallicRoughness.baseColorTexture.extensions = { KHR_texture_transform };
  });
  const { baseColor } = (await load(gltf.glb())).primitive.material.textures;
  // A quarter turn takes +U to -V, and +V to +U.
  expect(baseColor).toMatchObject({ uvSet: 1, transform: near([0, -2, 3, 0, 0.25, 0.5]) });
});

test.each([
  [{}, ['repeat', 'repeat', 'linear', 'linear', 'linear']],
  [
    { wrapS: 33071, wrapT: 33648, magFilter: 9728, minFilter: 9729 },
    ['clamp-to-edge', 'mirror-repeat', 'nearest', 'linear', 'none'],
  ],
  [{ minFilter: 9985 }, ['repeat', 'repeat', 'linear', 'linear', 'nearest']],
  [{ minFilter: 9986 }, ['repeat', 'repeat', 'linear', 'nearest', 'linear']],
])('the sampler %o', async (sampler, [wrapU, wrapV, magFilter, minFilter, mipmapFilter]) => {
  const { primitive } = await load(texturedSquare(png, (g) => (g.json.samplers = [sampler])).glb());
  expect(primitive.material.textures.baseColor?.sampler).toEqual({ wrapU, wrapV, magFilter, minFilter, mipmapFilter });
});

test('specular-glossiness gives its diffuse, as a dielectric', async () => {
  const glossy = { diffuseFactor: [1, 0, 0, 1], diffuseTexture: { index: 0 }, glossinessFactor: 0.75 };
  const gltf = texturedSquare(
    png,
    (g) => (g.json.materials = [{ extensions: { KHR_materials_pbrSpecularGlossiness: glossy } }]),
  );
  const { material } = (await load(gltf.glb())).primitive;
  expect(material).toMatchObject({
    baseColor: [1, 0, 0, 1],
    metallic: 0,
    roughness: 0.25,
    textures: { baseColor: { uvSet: 0 } },
  });
});

const requiring = (name: string, holder: (json: Json) => Json) =>
  square((g) => {
    g.primitive.material = g.add('materials', {});
    g.json.extensionsRequired = [name];
    holder(g.json).extensions = { [name]: {} };
  }).glb();

test.each(['KHR_materials_sheen', 'ACME_glitter'])('the required %s, in a material, is a warning', async (name) => {
  const { parts, warnings } = await load(requiring(name, (json) => json.materials[0]));
  expect(parts).toHaveLength(1);
  expect(warnings).toEqual([{ code: 'ignored-extension', message: expect.stringContaining(name) }]);
});

test('an unknown required extension of geometry is an error that names it', async () => {
  const error = await failure(load(requiring('ACME_squeeze', (json) => json.meshes[0].primitives[0])));
  expect(error).toMatchObject({ code: 'unsupported-extension', message: expect.stringContaining('ACME_squeeze') });
});
