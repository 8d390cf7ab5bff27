// Writes the models and textures of assets/, the same bytes each time: `npm run assets`.
// Models are in metres, with +Y up and their front towards +Z, and stand on y = 0.
import { mkdir, writeFile } from 'node:fs/promises';
import { arm, armJoints } from './arm.js';
import * as furniture from './furniture.js';
import { writeGlb } from './glb.js';
import { playroomRecording } from './replay.js';
import * as room from './room.js';
import { patterns } from './textures.js';
import { beachBall, blocks, car, duck, robot, rocket } from './toys.js';

async function save(path: string, bytes: Uint8Array): Promise<void> {
  const url = new URL(`../${path}`, import.meta.url);
  await mkdir(new URL('.', url), { recursive: true });
  await writeFile(url, bytes);
  console.log(`assets/${path}: ${Math.ceil(bytes.length / 1024)} KB`);
}

const models = { ...room, ...furniture, ball: beachBall, blocks, car, duck, robot, rocket };
for (const [name, build] of Object.entries(models)) await save(`models/${name}.glb`, await writeGlb(name, build()));
await save('models/arm.glb', await writeGlb('arm', arm(), armJoints));
for (const [name, png] of Object.entries(patterns)) await save(`textures/${name}.png`, png);
await save('replay/playroom.json', playroomRecording());
