import { ManyviewError } from '../../index.js';
import { kindOf } from '../index.js';
import type { Content, LoadJob } from './content.js';
import { loadModel } from './model.js';

/** The code for each kind of file but models is downloaded with the first of that kind. */
export async function loadContent(job: LoadJob): Promise<Content> {
  const { name, scene } = job.snapshot;
  switch (scene === undefined ? kindOf(name) : 'dataset') {
    case 'dataset':
      return (await import('./dataset.js')).loadDataset(job);
    case 'robot':
      return (await import('./robot.js')).loadUrdf(job);
    case 'recording':
      return (await import('./recording.js')).loadRecording(job);
    case 'scene-instance':
      throw new ManyviewError('file-not-found', `${name} is a scene of a dataset. Drop the dataset's folder with it.`);
    default:
      // Any other file goes to the importer, which reads it or says why not.
      return loadModel(job);
  }
}
