import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { encode } from 'fast-png';
import { build } from 'vite';
import type { Load } from '../node/load-folder.js';
import { type Figure, formatNumber } from '../support/figures.js';
import { median, takeTurns } from '../support/measure.js';
import { suiteOptions } from '../support/options.js';
import { output, root, temporaryFolder } from '../support/paths.js';
import { progress } from '../support/progress.js';
import { quick, report } from '../support/report.js';
import { writeGlb } from '../workloads/glb.js';
import { hash } from '../workloads/placement.js';
import { terrain } from '../workloads/terrain.js';

interface Input {
  label: string;
  folder: string;
  decodedBytes: number;
}

const textureSide = 64;
const scratch = temporaryFolder();

/** No two files have the same mesh or texture. */
async function generate(label: string, files: number, triangles: number, textured: boolean): Promise<Input> {
  progress(`generating ${label}`);
  const folder = join(scratch, label);
  let decodedBytes = 0;
  for (let seed = 0; seed < files; seed++) {
    const mesh = terrain(triangles, seed);
    decodedBytes += mesh.positions.byteLength + mesh.normals.byteLength + mesh.indices.byteLength;
    if (textured) {
      const uvs = mesh.positions.filter((_, at) => at % 3 < 2);
      const data = new Uint8Array(textureSide ** 2 * 4).map((_, at) =>
        at % 4 === 3 ? 255 : 256 * hash(seed, at >> 5, at % 4),
      );
      mesh.texture = { uvs, png: encode({ width: textureSide, height: textureSide, data }) };
      decodedBytes += uvs.byteLength + data.byteLength;
    }
    await writeGlb(join(folder, `${seed}.glb`), mesh);
  }
  return { label, folder, decodedBytes };
}

const [fewFiles, fewTriangles] = quick ? [10, 50_000] : [100, 500_000];
const warmUp = await generate('warm-up', 1, 2000, true);
const inputs: Input[] = [];
for (const count of [fewFiles, 10 * fewFiles])
  inputs.push(await generate(`${formatNumber(count)} files`, count, 2000, true));
for (const count of [fewTriangles, 10 * fewTriangles])
  inputs.push(await generate(`${formatNumber(count)} triangles`, 1, count, false));

// Compiled first: a TypeScript loader in the measured process would add about 100 MB to its peak.
await build({
  root,
  configFile: false,
  publicDir: false,
  logLevel: 'error',
  build: { ssr: 'bench/node/load-folder.ts', outDir: output, emptyOutDir: false },
});

const rounds = suiteOptions().rounds ?? (quick ? 1 : 3);
const samples = await takeTurns(inputs, rounds, async ({ label, folder }, round): Promise<Load> => {
  progress(`round ${round + 1} of ${rounds}: ${label}`);
  const command = ['--expose-gc', join(output, 'load-folder.js'), warmUp.folder, folder];
  return JSON.parse((await promisify(execFile)(process.execPath, command)).stdout);
});

const results = inputs.map((input, index) => ({
  ...input,
  milliseconds: median(samples[index].map((load) => load.milliseconds)),
  peakBytes: median(samples[index].map((load) => load.peakBytes)),
  addedBytes: median(samples[index].map((load) => load.peakBytes - load.idleBytes)),
}));
const figures = [0, 2].flatMap((first): Figure[] => {
  const [small, large] = results.slice(first);
  const span = `${large.label} against ${small.label}`;
  return [
    { name: `load time, ${span}`, value: large.milliseconds / small.milliseconds, unit: '×', atMost: 12 },
    { name: `peak memory above idle, ${span}`, value: large.addedBytes / small.addedBytes, unit: '×', atMost: 12 },
  ];
});
const { label, peakBytes, addedBytes, decodedBytes } = results[3];
figures.push({
  name: `peak memory against decoded size, ${label}`,
  value: peakBytes / decodedBytes,
  unit: '×',
  atMost: 5,
});
figures.push({
  name: `peak memory above idle against decoded size, ${label}`,
  value: addedBytes / decodedBytes,
  unit: '×',
});

report('growth', {
  title: `loading to the first frame read back, each in a fresh Node process, rounds: ${rounds}`,
  adapter: samples[0][0].adapter,
  table: {
    columns: ['input', 'time ms', 'decoded MB', 'peak MB', 'peak above idle MB'],
    rows: results.map((row) => [
      row.label,
      row.milliseconds,
      row.decodedBytes / 1e6,
      row.peakBytes / 1e6,
      row.addedBytes / 1e6,
    ]),
  },
  figures,
});
