import type { Quality } from '../contenders/contender.js';
import type { ContenderName } from '../page/job.js';
import type { WorkloadName } from '../workloads/resolve.js';

/** A workload drawn one way, and by how much manyview has to beat the fastest three.js WebGL program on it. */
export interface Race {
  /** Says what the workload is to a reader of the README. */
  summary: string;
  workload: WorkloadName;
  quality: Quality;
  /**
   * Those who run unless others are named. It leaves out three.js programs that cannot be the fastest: where no asset
   * has parts to merge, `three` and `three-merged` are one program; `three` makes four times the calls on `swarm`;
   * and `three-instanced`, which culls nothing, suits only scenes that are wholly in view.
   */
  rivals: ContenderName[];
  speedAtLeast?: number;
  /** The percentage of drawn pixels that may be off. Default: 3. */
  percentOff?: number;
  /** Whether the README's table and the chart show it. */
  headline?: boolean;
}

const lambert: Quality = { shading: 'lambert' };
const pbrWithShadows: Quality = { shading: 'pbr', shadows: true };

export const races: Record<string, Race> = {
  humanoids: {
    summary: '64 robots of 390,000 triangles, at 64×64',
    workload: 'humanoids',
    quality: lambert,
    rivals: ['three'],
    speedAtLeast: 12,
    headline: true,
  },
  'humanoids-pbr': {
    summary: 'The robots with PBR and shadows',
    workload: 'humanoids',
    quality: pbrWithShadows,
    rivals: ['three'],
    speedAtLeast: 8,
    headline: true,
  },
  house: {
    summary: '64 houses of 16 rooms and 400 objects, at 128×128',
    workload: 'house',
    quality: lambert,
    rivals: ['three', 'three-merged'],
    speedAtLeast: 5,
    headline: true,
  },
  rooms: {
    summary: '64 open floors with 100 objects, at 128×128',
    workload: 'rooms',
    quality: lambert,
    rivals: ['three', 'three-merged'],
    speedAtLeast: 3,
    headline: true,
  },
  'rooms-lod': {
    summary: 'The floors with `lodError: 0.5`, against the exact picture',
    workload: 'rooms',
    quality: { ...lambert, lodError: 0.5 },
    rivals: ['three', 'three-merged', 'baseline'],
    percentOff: 6,
  },
  building: {
    summary: '8 views within a scan of a million triangles, at 128×128',
    workload: 'building',
    quality: lambert,
    rivals: ['three', 'baseline'],
    speedAtLeast: 2,
  },
  swarm: {
    summary: '1,024 scenes of 8 small moving objects, at 64×64',
    workload: 'swarm',
    quality: lambert,
    rivals: ['three-merged', 'three-instanced', 'baseline'],
    headline: true,
  },
  'swarm-pbr': {
    summary: 'The small scenes with PBR and shadows',
    workload: 'swarm',
    quality: pbrWithShadows,
    rivals: ['three-merged', 'three-instanced'],
  },
  'swarm-flat': {
    summary: 'The small scenes with no lights',
    workload: 'swarm',
    quality: { shading: 'flat' },
    rivals: ['three-merged', 'three-instanced'],
  },
};
