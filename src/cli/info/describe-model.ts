import type { AddedFile, Renderer } from '../../index.js';
import { counted, printable } from '../shared/terminal.js';
import { sizeOf, table } from './table.js';

/** A model as the renderer holds it, after merging parts and sharing textures. */
export async function describeModel(renderer: Renderer, path: string): Promise<string> {
  const add = (whole: boolean): Promise<AddedFile> => renderer.addFile(path, { whole, missingImages: 'warn' });
  let file = await add(false);
  const rows = file.names.map((name) => row(renderer, name));
  const isNamedByPath = file.names[0] === path && /\.(gltf|glb)$/i.test(path);
  // Templates share textures and batches, so the totals of several are not their sums.
  if (file.names.length !== 1) {
    renderer.removeFile(file);
    file = await add(true);
  }
  const { triangles, textures, drawBatchCount } = renderer.meshHierarchyStats(file.names[0]);
  renderer.removeFile(file);

  const totals = [
    counted(rows.length, 'template'),
    counted(triangles, 'triangle'),
    counted(textures, 'texture'),
    counted(drawBatchCount, 'batch', 'batches'),
  ];
  const heading = ['template', 'triangles', 'textures', 'draws', 'batches', 'joints', 'size'];
  return [
    `${printable(path)}: ${totals.join(', ')}`,
    ...(rows.length > 0 ? table([heading, ...rows], [1, 2, 3, 4, 5]) : []),
    ...(isNamedByPath ? ['  Its root nodes lack names of their own, so it is one template, as with whole: true.'] : []),
  ].join('\n');
}

function row(renderer: Renderer, name: string): string[] {
  const { triangles, textures, drawCount, drawBatchCount } = renderer.meshHierarchyStats(name);
  const counts = [triangles, textures, drawCount, drawBatchCount, renderer.meshHierarchyJoints(name).length];
  const size = sizeOf(renderer.meshHierarchyBounds(name));
  return [printable(name), ...counts.map((count) => count.toLocaleString('en-US')), size];
}
