import { type Content, counted, type LoadJob } from './content.js';

export async function loadModel({ renderer, item, snapshot, onProgress }: LoadJob): Promise<Content> {
  const name = item.key;
  await renderer.addFile(await snapshot.read({}, onProgress), {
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
    place(scene, parent) {
      // A scan shows the labels that it carries. Other models have no classes of their own, so each file is one.
      const semanticId = /semantic.*\.ply$/i.test(item.name) ? 0 : item.serial;
      const node = renderer.addMeshHierarchy(scene, name, { parent, semanticId });
      return { close: () => renderer.removeNode(scene, node) };
    },
  };
}
