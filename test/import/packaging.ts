import { Document, Logger, type Node, NodeIO, VertexLayout } from '@gltf-transform/core';
import {
  ALL_EXTENSIONS,
  EXTMeshGPUInstancing,
  EXTMeshoptCompression,
  KHRDracoMeshCompression,
} from '@gltf-transform/extensions';
import draco3d from 'draco3d';
import fc from 'fast-check';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { ktx2, picture, quadrants } from './pictures.js';

// Sixteenths, which floats and 16-bit integers both hold exactly.
const step = (most: number) => fc.integer({ min: -most, max: most }).map((value) => value / 16);
const byte = fc.integer({ min: 0, max: 255 });

/** Rectangles, each drawn a few times and at a depth of its own. */
export const scenes = fc.array(
  fc.record({
    size: fc.tuple(fc.integer({ min: 2, max: 8 }), fc.integer({ min: 2, max: 8 })),
    colors: fc.array(fc.tuple(byte, byte, byte), { minLength: 4, maxLength: 4 }),
    textured: fc.boolean(),
    mirrored: fc.boolean(),
    places: fc.array(fc.tuple(step(12), step(12)), { minLength: 1, maxLength: 3 }),
  }),
  { minLength: 1, maxLength: 4 },
);

export const packagings = fc.record({
  container: fc.constantFrom('glb', 'side files', 'UTF-16'),
  compression: fc.constantFrom('none', 'meshopt', 'draco'),
  indices: fc.constantFrom('8 bits', '16 bits', '32 bits', 'none', 'strip', 'fan'),
  placement: fc.constantFrom('nodes', 'nested nodes', 'instancing'),
  image: fc.constantFrom('png', 'webp', 'ktx2'),
  interleaved: fc.boolean(),
  quantized: fc.boolean(),
  sparse: fc.boolean(),
});

type Value<T> = T extends fc.Arbitrary<infer V> ? V : never;
export type Scene = Value<typeof scenes>;
type Packaging = Value<typeof packagings>;

export const plainPackaging: Packaging = {
  container: 'glb',
  compression: 'none',
  indices: '16 bits',
  placement: 'nodes',
  image: 'png',
  interleaved: false,
  quantized: false,
  sparse: false,
};

const images = {
  png: await picture().png().toBuffer(),
  webp: await picture().webp({ lossless: true }).toBuffer(),
  ktx2: ktx2(43, 16, [quadrants()]),
};
await MeshoptEncoder.ready;
const quiet = new Logger(Logger.Verbosity.ERROR);
const io = new NodeIO()
  .setLogger(quiet)
  .registerExtensions(ALL_EXTENSIONS)
  .registerDependencies({ 'meshopt.encoder': MeshoptEncoder, 'draco3d.encoder': await draco3d.createEncoderModule() });

function build(scene: Scene, how: Packaging) {
  const document = new Document().setLogger(quiet);
  const buffer = document.createBuffer().setURI('my data.bin');
  const accessor = (
    type: 'SCALAR' | 'VEC2' | 'VEC3',
    array: Parameters<ReturnType<Document['createAccessor']>['setArray']>[0],
  ) => document.createAccessor('', buffer).setType(type).setArray(array);
  const texture = document.createTexture().setImage(images[how.image]).setMimeType(`image/${how.image}`);
  const root = document.createScene();
  // The writer's Draco takes only indexed lists.
  const indices = how.compression === 'draco' ? '16 bits' : how.indices;
  const list = [0, 1, 2, 0, 2, 3];

  for (const [layer, { size, colors, textured, mirrored, places }] of scene.entries()) {
    const order = { none: list, strip: [1, 2, 0, 3] }[indices as string] ?? [0, 1, 2, 3];
    const corners = order.map((i) => [Number(i === 1 || i === 2), Number(i > 1)]);
    const positions = corners.flatMap(([x, y]) => [x * size[0], y * size[1], 0]);
    const rgb = order.flatMap((i) => colors[i]);
    const primitive = document
      .createPrimitive()
      .setMode(indices === 'strip' ? 5 : indices === 'fan' ? 6 : 4)
      .setAttribute('POSITION', accessor('VEC3', new (how.quantized ? Int16Array : Float32Array)(positions)))
      .setAttribute('TEXCOORD_0', accessor('VEC2', new Float32Array(corners.flat())))
      .setAttribute(
        'COLOR_0',
        accessor('VEC3', how.quantized ? new Uint8Array(rgb) : Float32Array.from(rgb, (c) => c / 255)).setNormalized(
          how.quantized,
        ),
      )
      .setMaterial(document.createMaterial().setBaseColorTexture(textured ? texture : null));
    primitive.getAttribute('POSITION')?.setSparse(how.sparse && how.compression !== 'draco');
    const Indices = { '8 bits': Uint8Array, '16 bits': Uint16Array, '32 bits': Uint32Array }[indices as string];
    // meshopt has no indices of 8 bits.
    if (Indices)
      primitive.setIndices(
        accessor('SCALAR', new (how.compression === 'meshopt' && indices === '8 bits' ? Uint16Array : Indices)(list)),
      );

    const mesh = document.createMesh().addPrimitive(primitive);
    const scale: [number, number, number] = [(mirrored ? -1 : 1) / 16, 1 / 16, 1];
    const translations = places.map(([x, y], i): [number, number, number] => [x, y, layer + i / 4]);
    const node = (): Node => document.createNode();
    if (how.placement === 'instancing') {
      const instances = document
        .createExtension(EXTMeshGPUInstancing)
        .createInstancedMesh()
        .setAttribute('TRANSLATION', accessor('VEC3', new Float32Array(translations.flat())))
        .setAttribute('SCALE', accessor('VEC3', new Float32Array(places.flatMap(() => scale))));
      root.addChild(node().setMesh(mesh).setExtension('EXT_mesh_gpu_instancing', instances));
      continue;
    }
    for (const translation of translations) {
      const leaf = node().setMesh(mesh).setScale(scale);
      root.addChild((how.placement === 'nodes' ? leaf : node().addChild(leaf)).setTranslation(translation));
    }
  }
  if (how.compression === 'meshopt') document.createExtension(EXTMeshoptCompression).setRequired(true);
  if (how.compression === 'draco') {
    const quantizationBits = { POSITION: 20, TEX_COORD: 16, COLOR: 16 };
    document.createExtension(KHRDracoMeshCompression).setRequired(true).setEncoderOptions({ quantizationBits });
  }
  return document;
}

/** Writes a scene with glTF-Transform. Gives the arguments of `addFile`. */
export async function pack(scene: Scene, how: Packaging) {
  io.setVertexLayout(how.interleaved ? VertexLayout.INTERLEAVED : VertexLayout.SEPARATE);
  const document = build(scene, how);
  const options = { whole: true, name: 'scene' };
  if (how.container === 'glb') return [await io.writeBinary(document), options] as const;
  const { json, resources } = await io.writeJSON(document);
  const bytes =
    how.container === 'UTF-16'
      ? Buffer.from(`\ufeff${JSON.stringify(json)}`, 'utf16le')
      : Buffer.from(JSON.stringify(json));
  return [bytes, { ...options, resolve: (uri: string) => resources[uri] }] as const;
}
