import { join } from 'node:path';
import { chooseContenders } from '../browser/entrants.js';
import { withBrowser } from '../browser/pages.js';
import { canMeasureMemory } from '../browser/peak-memory.js';
import { races } from '../browser/races.js';
import { peakBytesOf, runRace, type Standing } from '../browser/run-race.js';
import { openSite } from '../browser/site.js';
import { type ContenderName, contenderLabels, contenderNames, type Job } from '../page/job.js';
import { baselineFigure, type Figure, type Table } from '../support/figures.js';
import { suiteOptions } from '../support/options.js';
import { output } from '../support/paths.js';
import { percentOff, savePicture } from '../support/pictures.js';
import { progress } from '../support/progress.js';
import { quick, report } from '../support/report.js';
import { loadWorkloads, sharedWorkloads, tileCountOf, workloadsNote } from '../support/workloads.js';
import { buildingSet } from '../workloads/building.js';
import { scanBuilding } from '../workloads/building-mesh.js';
import { writeGlb } from '../workloads/glb.js';
import type { WorkloadSet } from '../workloads/types.js';

const options = suiteOptions();
const race = races[options.suite];
// Merged parts have one material, which pbr cannot do with.
const able = contenderNames.filter((name) => name !== 'three-merged' || race.look.shading !== 'pbr');
const names = chooseContenders(race.contenders, able, options);
const rounds = options.rounds ?? (quick ? 1 : 9);
const isBuilding = race.workload === 'building';

async function generateBuilding(): Promise<WorkloadSet> {
  progress('generating the building');
  const file = join(output, 'building.glb');
  await writeGlb(file, scanBuilding(quick ? 0.15 : 0.07));
  return { ...buildingSet, assets: { building: { file, scale: 1 } } };
}

function tabulate(standings: Standing[], reference?: Standing): Table {
  return {
    columns: [
      'contender',
      'frame ms',
      'spread %',
      'host ms',
      'thread ms',
      'draw calls',
      'triangles',
      'pixels off %',
      'peak MB',
    ],
    rows: standings.map(({ name, frame, spread, host, thread, drawCalls, triangles, pixels, peakBytes }) => {
      const off = reference && name !== 'three' && name !== 'floor' ? percentOff(pixels, reference.pixels) : null;
      return [
        contenderLabels[name],
        frame,
        spread,
        host,
        thread,
        drawCalls,
        triangles,
        off,
        peakBytes ? peakBytes / 1e6 : null,
      ];
    }),
  };
}

function judge(ours: Standing, rival: Standing): Figure[] {
  const against = `against ${contenderLabels[rival.name]}`;
  if (rival.name === 'baseline') return [baselineFigure('frame time', ours.frame / rival.frame)];
  if (rival.name === 'manyview' || rival.name === 'floor') return [];
  const speed = { name: `frame speed ${against}`, value: rival.frame / ours.frame, unit: '×' };
  const hostSpeed = { name: `host speed ${against}`, value: rival.host / ours.host, unit: '×' };
  if (rival.name !== 'three') return [speed, hostSpeed];
  const figures: Figure[] = [
    { ...speed, atLeast: race.frameRatio },
    { ...hostSpeed, atLeast: race.hostRatio },
    { name: `pixels off ${against}`, value: percentOff(ours.pixels, rival.pixels), unit: '%', atMost: race.percentOff },
  ];
  if (ours.peakBytes !== undefined && rival.peakBytes !== undefined) {
    figures.push({ name: `peak memory ${against}`, value: ours.peakBytes / rival.peakBytes, unit: '×', atMost: 1 });
  }
  return figures;
}

const set = isBuilding ? await generateBuilding() : await loadWorkloads();
const workload = set.workloads[race.workload];
const [width, height] = workload.tileSize;
const [columns, rows] = tileCountOf(workload);

const site = await openSite(options.baseline);
const job: Job = {
  ...race.look,
  workload: race.workload,
  module: sharedWorkloads && !isBuilding ? site.serve(sharedWorkloads) : undefined,
  tileCount: [columns, rows],
  files: Object.fromEntries(Object.entries(set.assets).map(([name, { file }]) => [name, site.serve(file)])),
};
const { adapter, standings } = await withBrowser((browser) => runRace(browser, site, job, names, rounds));
for (const standing of standings) {
  const { name, pixels } = standing;
  if (name !== 'floor') savePicture(`${options.suite}.${name}`, [columns * width, rows * height], pixels);
  if (options.memory && canMeasureMemory) standing.peakBytes = await peakBytesOf(site, job, name);
}
site.close();

const find = (name: ContenderName): Standing | undefined => standings.find((standing) => standing.name === name);
const ours = find('manyview');
const { shading, shadows, lodError } = race.look;
const look = `${shading}${shadows ? ' with shadows' : ''}, ${lodError ? `lodError ${lodError}` : 'exact'}`;
report(options.suite, {
  title: `${columns * rows} scenes of ${width}×${height}${isBuilding ? '' : workloadsNote}, ${look}, rounds: ${rounds}`,
  adapter,
  table: tabulate(standings, find('three')),
  figures: ours ? standings.flatMap((rival) => judge(ours, rival)) : [],
});
