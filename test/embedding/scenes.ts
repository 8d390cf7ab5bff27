// This module runs in pages and workers.
import { createRenderer, type RendererOptions } from '../../src/index.js';

const square = 'v -1 0 0\nv 0 0 0\nv 0 1 0\nv -1 1 0\nf 1 2 3 4\n';
/** From -1 to 1 each way, and to 20 m. */
const projection = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -0.1, 0, 0, 0, -1, 1];
const moved = (z: number) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, z, 1];
const colors = [
  [1, 0, 0, 1],
  [0, 1, 0, 1],
  [0, 0, 1, 1],
];

/**
 * Three drawn scenes in a grid of 2x2, on white. In each, a square fills the top-left quarter: red at 1 m, green at 4 m
 * and blue at 12 m. The first two share a semantic id, and the last two a node id.
 */
export async function threeScenes(options: RendererOptions = {}) {
  const defaults = { sceneCount: 3, tileCount: [2, 2], tileSize: [40, 20], clearColor: [1, 1, 1, 1] } as const;
  const renderer = await createRenderer({ ...defaults, ...options });
  await renderer.addFile(new File([square], 'square.obj'), { name: 'square' });
  for (const [scene, color] of colors.entries()) {
    if (scene === 0) renderer.addEmptyNode(scene);
    renderer.addMeshHierarchy(scene, 'square', { color, semanticId: scene < 2 ? 7 : 8 });
    renderer.updateCamera(scene, projection, moved(-[1, 4, 12][scene]));
  }
  renderer.draw();
  return renderer;
}

/** Takes the place of the page's canvas. The page is grey, to tell it from anything that is drawn. */
export function newCanvas(width: number, height: number, style = '') {
  const canvas = Object.assign(document.createElement('canvas'), { width, height, style: `display: block; ${style}` });
  document.body.style.background = '#808080';
  document.body.replaceChildren(canvas);
  return canvas;
}
