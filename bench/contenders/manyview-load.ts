import type { LoadJob } from '../page/job.js';
import type { Library } from './manyview.js';

/** Calls `mark` when it has its code, a device, the file and the pixels. */
export async function firstFrame(library: Library, job: LoadJob, mark: () => void): Promise<Uint8Array> {
  mark();
  const renderer = await library.createRenderer(job.options);
  mark();
  await renderer.addFile(job.file, { whole: true, name: 'model' });
  mark();
  renderer.addMeshHierarchy(0, 'model');
  for (const light of job.lights ?? []) renderer.addLight(0, light);
  renderer.updateCamera(0, job.projection, job.view);
  renderer.draw();
  const { color = new Uint8Array() } = await renderer.read();
  mark();
  return color;
}
