import { sceneCountOf, type Task } from '../contenders/contender.js';
import { type Manyview, manyview } from '../contenders/manyview.js';
import { pictureFrame } from '../contenders/turn.js';
import { looksAlike, reportCosts } from '../node/costs.js';
import { importBuild } from '../node/tasks.js';
import { tileCountOf } from '../support/workloads.js';
import { clothIndices, clothPositions, clothSide, clothStage } from '../workloads/cloth.js';

const library = await importBuild();
const task: Task = { workload: clothStage, tileCount: tileCountOf(clothStage), shading: 'lambert' };
const names = Array.from({ length: sceneCountOf(task) }, (_, scene) => `cloth ${scene}`);

/** Every scene has a mesh of its own, in the shape of one frame. */
async function withCloths(frame: number, dynamic: boolean): Promise<Manyview> {
  const contender = await manyview(library, task);
  for (const [scene, name] of names.entries()) {
    const mesh = { positions: clothPositions(scene, frame), indices: clothIndices, doubleSided: true };
    await contender.renderer.addMesh(name, mesh, { dynamic });
    contender.renderer.addMeshHierarchy(scene, name);
  }
  return contender;
}

// The rigid ones have the shape that the others reach only through updateMesh, so the pictures check the update.
const rigid = await withCloths(pictureFrame, false);
const cloths = await withCloths(0, true);
const shapes = names.map((_, scene) => clothPositions(scene, 0));
const updated: Manyview = {
  ...cloths,
  simulate(frame) {
    cloths.simulate(frame);
    for (const [scene, positions] of shapes.entries()) clothPositions(scene, frame, positions);
  },
  submit() {
    for (const [scene, positions] of shapes.entries()) cloths.renderer.updateMesh(names[scene], { positions });
    cloths.submit();
  },
};

await reportCosts(`${names.length} cloths of ${clothSide}×${clothSide} vertices, with normals left to manyview`, task, [
  { name: 'rigid ones', contender: rigid },
  { name: 'cloths updated each frame', contender: updated, atMost: 2, isRight: looksAlike },
]);
