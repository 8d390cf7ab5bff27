import type { Look } from '../contenders/contender.js';
import type { ContenderName } from '../page/job.js';

/** A workload drawn one way, and by how much manyview has to beat three.js WebGL on it. */
export interface Race {
  summary: string;
  workload: string;
  look: Look;
  contenders: ContenderName[];
  frameRatio?: number;
  hostRatio?: number;
  /** The percentage of drawn pixels that may be off. */
  percentOff: number;
}

export const races: Record<string, Race> = {
  swarm: {
    summary: 'many small scenes in which everything moves',
    workload: 'swarm',
    look: { shading: 'lambert' },
    contenders: ['manyview', 'three', 'three-plain', 'three-merged', 'three-webgpu', 'floor'],
    frameRatio: 5,
    hostRatio: 50,
    percentOff: 3,
  },
  rooms: {
    summary: 'furnished floors seen from within',
    workload: 'rooms',
    look: { shading: 'lambert' },
    contenders: ['manyview', 'three', 'three-plain', 'three-merged', 'three-webgpu', 'floor'],
    frameRatio: 1.3,
    hostRatio: 15,
    percentOff: 3,
  },
  'rooms-lod': {
    summary: 'rooms with levels of detail, against the exact picture of three.js',
    workload: 'rooms',
    look: { shading: 'lambert', lodError: 0.5 },
    contenders: ['manyview', 'three', 'three-plain'],
    frameRatio: 6,
    hostRatio: 15,
    percentOff: 6,
  },
  building: {
    summary: 'one huge scanned mesh seen from within',
    workload: 'building',
    look: { shading: 'lambert' },
    contenders: ['manyview', 'three', 'floor'],
    frameRatio: 2,
    percentOff: 3,
  },
  'swarm-pbr': {
    summary: 'swarm with pbr and shadows',
    workload: 'swarm',
    look: { shading: 'pbr', shadows: true },
    contenders: ['manyview', 'three'],
    frameRatio: 2,
    percentOff: 3,
  },
  'swarm-flat': {
    summary: 'swarm with no lights',
    workload: 'swarm',
    look: { shading: 'flat' },
    contenders: ['manyview', 'three'],
    percentOff: 3,
  },
};
