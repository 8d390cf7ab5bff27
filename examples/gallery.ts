// Draws 64 different scenes in one frame, and writes them to out/gallery.png: `npm start`.
import { mkdir, readdir } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mat4 } from 'gl-matrix';
import { createRenderer } from 'manyview/node';
import sharp from 'sharp';
import { layouts } from './gallery/layouts.js';
import { Stage } from './gallery/stage.js';

const [columns, rows] = [8, 8];
const [width, height] = [256, 208];
const assets = fileURLToPath(new URL('../assets', import.meta.url));
const out = process.argv[2] ?? 'out/gallery.png';

const renderer = await createRenderer({
  tileCount: [columns, rows],
  tileSize: [width, height],
  shading: 'pbr',
  samples: 4,
});

// Each file is loaded once, and shared by all scenes.
for (const file of await readdir(join(assets, 'models'))) {
  await renderer.addFile(join(assets, 'models', file), { whole: true, name: parse(file).name });
}
for (const file of await readdir(join(assets, 'textures'))) {
  await renderer.addTexture(parse(file).name, join(assets, 'textures', file));
}

const projection = mat4.perspective(mat4.create(), 0.305, width / height, 5, 25);
for (let scene = 0; scene < renderer.sceneCount; scene++) {
  const [column, row] = [scene % columns, Math.floor(scene / columns)];
  const shade = (column + row) % 2 === 0 ? 1 : 1.22;
  renderer.setEnvironment(scene, { clearColor: [0.09 * shade, 0.11 * shade, 0.165 * shade, 1] });
  const stage = new Stage(renderer, scene);
  layouts[(column + 3 * row) % layouts.length](stage);

  const angle = stage.between(0.62, 0.95);
  const eye = [12 * Math.sin(angle), 7.4, 12 * Math.cos(angle)] as const;
  renderer.updateCamera(scene, projection, mat4.lookAt(mat4.create(), eye, [0, 0.62, 0], [0, 1, 0]));
}

await renderer.prepare();
renderer.draw();
const { color } = await renderer.read();
renderer.destroy();

// A frame holds one picture after another.
const tileBytes = width * height * 4;
const tiles = Array.from({ length: columns * rows }, (_, scene) => ({
  input: Buffer.from(color?.subarray(scene * tileBytes, (scene + 1) * tileBytes) ?? []),
  raw: { width, height, channels: 4 as const },
  left: (scene % columns) * width,
  top: Math.floor(scene / columns) * height,
}));
await mkdir(parse(out).dir || '.', { recursive: true });
await sharp({ create: { width: columns * width, height: rows * height, channels: 3, background: 'black' } })
  .composite(tiles)
  .toFile(out);
console.log(`Wrote ${out}.`);
