import { expect, test } from 'vitest';
import { glb, quad } from '../support/glb.js';
import { IDENTITY, testRenderer } from '../support/gpu.js';
import { SQUARE, solid } from '../support/meshes.js';

test('a misspelt option warns once with the nearest right name, and the call goes on', async () => {
  const warnings = [];
  const renderer = await testRenderer({
    tileSize: [1, 1],
    shadding: 'pbr',
    onWarning: (warning) => warnings.push(warning),
  });
  const sun = { type: 'directional', direction: [0, -1, 0] };
  for (let round = 0; round < 2; round++) {
    await renderer.addFile(glb('quad', [quad]), { replace: true, mipmaps: false, spare: undefined });
    await renderer.addMesh('square', { ...SQUARE, uv: [] }, { replace: true, dinamic: true });
    await renderer.addTexture('red', solid([255, 0, 0, 255]), { replace: true, replce: true });
    renderer.addMeshHierarchy(0, 'quad', { semanticID: 1 });
    renderer.addEmptyNode(0, { parentNode: 0 });
    renderer.setAppearance(0, 0, { colour: [1, 1, 1, 1] });
    renderer.addLight(0, { ...sun, intensity: 3, castShadow: true });
    renderer.updateLight(0, 0, { dir: [0, 0, 1] });
    renderer.setEnvironment(0, { backgroundColor: [0, 0, 0, 1] });
    renderer.addSensor({ resolution: [1, 1], ambientOcclusion: { radius: 1, strength: 2 } });
    renderer.updateCamera(0, IDENTITY, IDENTITY, { nodeId: 0 });
    renderer.draw({ scene: 0 });
    renderer.pack('color', { commandEncoder: 0 });
  }
  expect(new Set(warnings.map(({ code }) => code))).toEqual(new Set(['unknown-option']));
  expect(warnings.map(({ message }) => message.match(/"\w+"/g).join('').replaceAll('""', ' ').slice(1, -1))).toEqual([
    'shadding shading',
    'mipmaps generateMipmaps',
    'dinamic dynamic',
    'uv uvs',
    'replce replace',
    'semanticID semanticId',
    'parentNode parent',
    'colour color',
    'intensity color',
    'castShadow shadow',
    'dir direction',
    'backgroundColor clearColor',
    'resolution tileSize',
    'strength intensity',
    'nodeId node',
    'scene scenes',
    'commandEncoder encoder',
  ]);
  expect(renderer.sceneStats(0).nodeCount).toBe(4);
});
