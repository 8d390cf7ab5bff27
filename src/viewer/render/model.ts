import { type Content, counted, type LoadJob } from './content.js';

export async function loadModel({ renderer, item, snapshot, onProgress }: LoadJob): Promise<Content> {
  const name = item.key;
  await renderer.addFile(await snapshot.read({}, onProgress), {
    whole: true,
    name,
    replace: true,
    resolve: (side) => snapshot.read({ side }, onProgress),
  });
  const { triangles, textures } = renderer.meshHierarchyStats(name);
  return {
    summary: [counted(triangles, 'triangle'), ...(textures > 0 ? [counted(textures, 'texture')] : [])].join(' · '),
    keyframeCount: 0,
    cameraNames: [],
    bounds: renderer.meshHierarchyBounds(name),
    place(scene) {
      // A model has no classes of its own, so each file is one.
      const node = renderer.addMeshHierarchy(scene, name, { semanticId: item.serial });
      return {
        seek: async () => {},
        recordedCamera: () => undefined,
        close: () => renderer.removeNode(scene, node),
      };
    },
  };
}
