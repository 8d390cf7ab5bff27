import type { Renderer } from '../../index.js';
import type { Arguments, Calls } from './calls.js';
import { checkNode, checkScene, hasNode, type Methods } from './methods.js';

/** The renderer's methods whose changes `atomically` undoes. Their arguments and results cross as they are. */
const UNDOABLE = [
  'addMeshHierarchy',
  'addEmptyNode',
  'setAppearance',
  'setPose',
  'addLight',
  'updateLight',
  'setEnvironment',
] as const satisfies (keyof Renderer)[];

/** @param onRemoval Hears of each scene that has lost nodes. */
export function sceneMethods(renderer: Renderer, onRemoval: (scene: number, isEmpty: boolean) => void): Methods {
  const undoable = UNDOABLE.map((name) => {
    const method: (...args: Arguments) => unknown = renderer[name].bind(renderer);
    return [name, (calls: Calls) => renderer.atomically(() => calls.run(method))];
  });

  const setter = new TransformationSetter(renderer);

  // Removals cannot be undone, so all their calls are checked first.
  const ofScenes = (remove: (scene: number) => void) => (calls: Calls) => {
    calls.run((scene) => checkScene(renderer, scene));
    return calls.run(remove);
  };

  return {
    many: {
      ...Object.fromEntries(undoable),
      setTransformation: (calls: Calls) => setter.set(calls),
      clear: ofScenes((scene) => {
        renderer.clear(scene);
        onRemoval(scene, true);
      }),
      clearLights: ofScenes((scene) => renderer.clearLights(scene)),
      removeNode(calls: Calls) {
        calls.run((scene, node) => checkNode(renderer, scene, node));
        return calls.run((scene, node) => {
          // An earlier call may have taken the node with its parent.
          if (hasNode(renderer, scene, node)) renderer.removeNode(scene, node);
          onRemoval(scene, false);
        });
      },
      // The live array may change before the reply has left.
      transformations: (calls: Calls) => calls.run((scene) => renderer.transformations(scene).slice()),
      sceneStats: (calls: Calls) => calls.run((scene) => renderer.sceneStats(scene)),
    },
  };
}

/** Keeps the old matrices in one array. With `atomically`, their copies cost several times what the calls do. */
class TransformationSetter {
  private old = new Float32Array(0);

  constructor(private readonly renderer: Renderer) {}

  set(calls: Calls): unknown[] {
    if (this.old.length < 16 * calls.length) this.old = new Float32Array(16 * calls.length);
    const { renderer, old } = this;
    let done = 0;
    try {
      return calls.run((scene, node, matrix) => {
        copyMatrix(old, done, renderer.transformations(scene), node);
        renderer.setTransformation(scene, node, matrix);
        done++;
      });
    } catch (error) {
      const targets = calls.run((scene, node) => ({ scene, node }));
      while (done-- > 0) copyMatrix(renderer.transformations(targets[done].scene), targets[done].node, old, done);
      throw error;
    }
  }
}

function copyMatrix(target: Float32Array, to: number, source: Float32Array, from: number): void {
  for (let i = 0; i < 16; i++) target[16 * to + i] = source[16 * from + i];
}
