/** Plays one reference case on a renderer. It runs both in Node and in a page, so it imports nothing. */

export async function playHabitatCase(renderer, { files, scenes }, locate: (file: string) => string) {
  for (const { file, options } of files) await renderer.addFile(locate(file), options);
  for (const [scene, { projection, view, objects = [], lights = [] }] of scenes.entries()) {
    if (projection) renderer.updateCamera(scene, projection, view);
    for (const { template, bake, transformation } of objects) {
      const node = renderer.addMeshHierarchy(scene, template, { bake });
      if (transformation) renderer.setTransformation(scene, node, transformation);
    }
    for (const light of lights) renderer.addLight(scene, light);
  }
  renderer.draw();
  for (const [scene, { thenClear, thenClearLights }] of scenes.entries()) {
    if (thenClear) renderer.clear(scene);
    if (thenClearLights) renderer.clearLights(scene);
  }
  renderer.draw();
}

export async function playModelCase(
  renderer,
  { file, lights = [], projection, view },
  locate: (file: string) => string,
) {
  await renderer.addFile(locate(file), { whole: true, name: 'model' });
  renderer.addMeshHierarchy(0, 'model');
  for (const light of lights) renderer.addLight(0, light);
  if (projection) {
    renderer.updateCamera(0, projection, view);
  } else {
    const { min, max } = renderer.meshHierarchyBounds('model');
    const [x, y, z] = [0, 1, 2].map((axis) => (min[axis] + max[axis]) / 2);
    const scale = 2 / (Math.hypot(...[0, 1, 2].map((axis) => max[axis] - min[axis])) || 1);
    // Orthographic, from a little above and aside, so that no flat model is seen edge on.
    const [right, up, back] = [
      [0.8, 0, -0.6],
      [-0.36, 0.8, -0.48],
      [0.48, 0.6, 0.64],
    ];
    const column = (i: number) => [right[i], up[i], back[i], 0];
    const shift = [right, up, back].map((axis) => -(axis[0] * x + axis[1] * y + axis[2] * z));
    const ortho = [scale, 0, 0, 0, 0, scale, 0, 0, 0, 0, -scale / 2, 0, 0, 0, 0, 1];
    renderer.updateCamera(0, ortho, [...column(0), ...column(1), ...column(2), ...shift, 1]);
  }
  renderer.draw();
}
