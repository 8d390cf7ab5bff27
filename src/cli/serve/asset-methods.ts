import { checkChoice, checkObject } from '../../api/checks.js';
import type { AddedFile, MeshChanges, MeshData, Renderer } from '../../index.js';
import { box, capsule, cone, cylinder, heightfield, plane, sphere } from '../../shapes/index.js';
import type { Arguments } from './calls.js';
import { type HandleCounter, Handles } from './handles.js';
import { firstNonFinite, type Methods, refuse } from './methods.js';

/** The renderer's methods whose arguments and results cross as they are. */
const FORWARDED = [
  'addTexture',
  'removeTexture',
  'addEnvironmentMap',
  'hasMeshHierarchy',
  'meshHierarchyBounds',
  'meshHierarchyStats',
  'meshHierarchyJoints',
  'meshHierarchySkeleton',
  'prepare',
  'stats',
] as const satisfies (keyof Renderer)[];

const SHAPES = { box, capsule, cone, cylinder, heightfield, plane, sphere };

/** A mesh's arrays, or a shape to generate, or a shape with arrays to lay over its own. */
type MeshRequest = MeshData & { shape?: { name: string; options?: object } };

export function assetMethods(renderer: Renderer, counter: HandleCounter): Methods {
  const files = new Handles<AddedFile>('file', counter);
  /** How many numbers the positions of each dynamic mesh have. */
  const dynamicLengths = new Map<string, number>();

  function added(file: AddedFile): { file: number; names: string[] } {
    for (const name of file.names) dynamicLengths.delete(name);
    return { file: files.add(file), names: file.names };
  }

  /** An update cannot be undone, so the library's checks come too late for a request with many. */
  function checkUpdate(name: string, { positions, normals = positions }: MeshChanges): void {
    const length = renderer.hasMeshHierarchy(name) ? dynamicLengths.get(name) : undefined;
    if (length === undefined) {
      renderer.meshHierarchyBounds(name); // An unknown name gets the library's error, which lists the known ones.
      refuse(`The mesh ${JSON.stringify(name)} cannot be updated. Add it with dynamic: true.`);
    }
    for (const [key, values] of Object.entries({ positions, normals })) {
      if (values?.length !== length) refuse(`${key} must hold xyz for the mesh's ${length / 3} vertices.`);
      const index = firstNonFinite(values);
      if (index >= 0) refuse(`${key} holds ${values[index]} at vertex ${Math.floor(index / 3)}. Give finite numbers.`);
    }
  }

  const forwarded = FORWARDED.map((name) => [name, (args: Arguments) => Reflect.apply(renderer[name], renderer, args)]);
  return {
    single: {
      ...Object.fromEntries(forwarded),
      addFile: async ([source, options]: Arguments) => added(await renderer.addFile(source, options)),
      async addMesh([name, request, options]: Arguments) {
        const mesh = meshOf(checkObject('mesh', request));
        const result = added(await renderer.addMesh(name, mesh, options));
        if (options?.dynamic) dynamicLengths.set(name, mesh.positions.length);
        return result;
      },
      removeFile([file]: Arguments) {
        renderer.removeFile(files.get(file));
        files.delete(file);
      },
    },
    many: {
      updateMesh(calls) {
        calls.run((name, changes) => checkUpdate(name, checkObject('changes', changes)));
        return calls.run((name, { positions, normals }) =>
          renderer.updateMesh(name, { positions: floats(positions), normals: normals && floats(normals) }),
        );
      },
    },
  };
}

function meshOf({ shape, ...arrays }: MeshRequest): MeshData {
  if (!shape) return arrays;
  const generate = SHAPES[checkChoice('shape', shape.name, Object.keys(SHAPES) as (keyof typeof SHAPES)[])];
  return { ...generate(shape.options), ...arrays };
}

function floats(values: ArrayLike<number>): Float32Array {
  return values instanceof Float32Array ? values : new Float32Array(values);
}
