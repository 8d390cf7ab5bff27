import { mat4, quat } from 'gl-matrix';
import * as v from 'valibot';
import { ManyviewError } from '../api/errors.js';
import type { FileContent } from '../api/types.js';
import { identity, type LinkDescription } from './description.js';
import type { Gltf } from './gltf-json.js';

/** Counting each path to a node that has several parents. */
const MAX_VISITS = 2 ** 20;

const index = v.pipe(v.number(), v.integer(), v.minValue(0));
const numbers = (count: number) => v.optional(v.pipe(v.array(v.pipe(v.number(), v.finite())), v.length(count)));
const nodeSchema = v.looseObject({
  name: v.nullish(v.string()),
  children: v.nullish(v.array(index), []),
  matrix: numbers(16),
  translation: numbers(3),
  rotation: numbers(4),
  scale: numbers(3),
  extensions: v.nullish(
    v.looseObject({ KHR_node_visibility: v.optional(v.object({ visible: v.optional(v.boolean()) })) }),
  ),
});
const graphSchema = v.object({
  nodes: v.nullish(v.array(nodeSchema), []),
  scenes: v.nullish(v.array(v.object({ nodes: v.nullish(v.array(index), []) })), []),
  scene: v.nullish(index, 0),
});

type Node = v.InferOutput<typeof nodeSchema>;

/** A node as one path from a root reaches it. */
interface Visit {
  node: number;
  parent?: Visit;
  /** The nearest link above it, and the matrix from its parent node's space to that link's. */
  link?: string;
  toLink: Float64Array;
  visible: boolean;
}

/**
 * Makes a link of each named node. The JSON that comes back has a root for each link with meshes, which holds them in
 * the link's own space, so that `addFile` makes a template of it.
 */
export function splitGltf(json: Gltf, { name: label }: FileContent): { links: LinkDescription[]; json: Gltf } {
  const invalid = (text: string): ManyviewError => new ManyviewError('invalid-file', `${label}: ${text}.`);
  const graph = v.safeParse(graphSchema, json, { abortEarly: true });
  if (!graph.success) throw invalid(`${v.getDotPath(graph.issues[0])} is wrong: ${graph.issues[0].message}`);
  const { nodes, scenes, scene } = graph.output;
  const children = new Set(nodes.flatMap((node) => node.children));
  const listed = scenes.length === 0 ? [...nodes.keys()] : scenes[scene]?.nodes;
  if (!listed) throw invalid(`scenes[${scene}] is missing`);

  const links: LinkDescription[] = [];
  const uniqueName = uniqueNames(nodes.map(({ name }) => name ?? ''));
  const meshes = new Map<string, object[]>();
  const seen = new Set<number>();
  let looseLink: string | undefined;
  const addLink = (link: LinkDescription): string => links[links.push(link) - 1].name;

  // Some exporters list every node in the scene, children too.
  const roots = [...new Set(listed)].filter((node) => !children.has(node));
  const open = roots.reverse().map((node): Visit => ({ node, toLink: identity(), visible: true }));
  for (let count = 0; open.length > 0; count++) {
    const visit = open.pop() as Visit;
    const node = nodes[visit.node];
    if (!node) throw invalid(`nodes[${visit.node}] is missing`);
    if (count > MAX_VISITS) throw new ManyviewError('limit-exceeded', `${label}: it has over ${MAX_VISITS} nodes.`);
    for (let above = seen.has(visit.node) ? visit.parent : undefined; above; above = above.parent) {
      if (above.node === visit.node) throw invalid(`the nodes form a cycle: nodes[${visit.node}] is its own ancestor`);
    }
    seen.add(visit.node);

    let { link } = visit;
    let toLink = mat4.multiply(identity(), visit.toLink, matrixOf(node)) as Float64Array;
    // A skin ignores its node, and puts its vertices in the file's own space.
    const isSkinned = node.skin !== undefined && node.mesh !== undefined;
    let meshLink = isSkinned ? undefined : link;
    if (node.name && isSkinned) meshLink = addLink({ name: uniqueName(node.name, true), origin: identity() });
    else if (node.name) {
      link = meshLink = addLink({ name: uniqueName(node.name, true), parent: link, origin: toLink });
      toLink = identity();
    }
    const visible = visit.visible && node.extensions?.KHR_node_visibility?.visible !== false;
    if (visible && node.mesh !== undefined) {
      meshLink ??= looseLink ??= addLink({ name: uniqueName('root', false), origin: identity() });
      const { mesh, skin, weights, extensions, extras } = node;
      if (!meshes.has(meshLink)) meshes.set(meshLink, []);
      meshes.get(meshLink)?.push({ mesh, skin, weights, extensions, extras, matrix: [...toLink] });
    }
    for (const child of node.children.toReversed()) open.push({ node: child, parent: visit, link, toLink, visible });
  }

  // The file's own nodes stay as they are, outside the scene, for the skins that refer to them.
  const all = [...((json.nodes as object[] | undefined) ?? [])];
  const append = (node: object): number => all.push(node) - 1;
  const linkRoots = [...meshes].map(([name, parts]) => append({ name, children: parts.map(append) }));
  return { links, json: { ...json, nodes: all, scenes: [{ nodes: linkRoots }], scene: 0 } };
}

function matrixOf({ matrix, translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1] }: Node): Float64Array {
  if (matrix) return Float64Array.from(matrix);
  return mat4.fromRotationTranslationScale(
    identity(),
    quat.normalize([], rotation),
    translation,
    scale,
  ) as Float64Array;
}

/** glTF lets names repeat. The first node keeps its name, and later ones get `_2`, `_3` and so on, where those are free. */
function uniqueNames(inFile: string[]): (wanted: string, isFromFile: boolean) => string {
  const taken = new Set(inFile);
  const uses = new Map<string, number>();
  return (wanted, isFromFile) => {
    let use = (uses.get(wanted) ?? 0) + 1;
    const spell = (): string => (use === 1 ? wanted : `${wanted}_${use}`);
    while (taken.has(spell()) && !(use === 1 && isFromFile)) use++;
    if (isFromFile) uses.set(wanted, use);
    taken.add(spell());
    return spell();
  };
}
