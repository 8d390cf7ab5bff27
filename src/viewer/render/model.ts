import { type Content, counted, type LoadJob } from './content.js';

export async function loadModel({ renderer, item, snapshot, onProgress }: LoadJob): Promise<Content> {
  const name = item.key;
  const file = await snapshot.read({}, onProgress);
  const hasLabels = /^ply\s.*\bobject_id\b.*end_header/s.test(await file.slice(0, 4096).text());
  await renderer.addFile(file, {
    whole: true,
    name,
    replace: true,
    missingImages: 'warn',
    resolve: (side) => snapshot.read({ side }, onProgress),
  });
  const { triangles, textures } = renderer.meshHierarchyStats(name);
  return {
    summary: [counted(triangles, 'triangle'), ...(textures > 0 ? [counted(textures, 'texture')] : [])].join(' · '),
    bounds: renderer.meshHierarchyBounds(name),
    up: 'y',
    place(scene) {
      // A scan shows the labels that it carries. Other models have no classes of their own, so each file is one.
      const semanticId = hasLabels ? 0 : item.serial;
      const node = renderer.addMeshHierarchy(scene, name, { semanticId });
      return { root: node, close: () => renderer.removeNode(scene, node) };
    },
  };
}
