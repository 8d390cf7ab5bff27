import { mat4 } from 'gl-matrix';
import { cached } from '../../math/cached.js';
import { identity } from '../geometry.js';
import { limits } from '../limits.js';
import { type ColladaDocument, child, children, describe, type Element } from './document.js';
import { localTransform, readMatrix } from './transforms.js';

/** One appearance of a `<geometry>`. */
export interface Placement {
  geometry: Element;
  /** The element that places it, and binds its materials. */
  instance?: Element;
  world: Float64Array;
}

/** A node with its references followed. */
interface Node {
  local: Float64Array;
  instances: Element[];
  nodes: Node[];
  /** How many nodes and instances it comes to, by every path, and how many levels those take. */
  size: number;
  height: number;
}

/** All that the file's scene shows. A file without one shows each of its geometries. */
export function placementsOf(document: ColladaDocument, root: Float64Array): Placement[] {
  const library = (name: string, member: string): Element[] =>
    children(document.root, name).flatMap((members) => children(members, member));
  const url = child(document.root, 'scene', 'instance_visual_scene')?.attributes.url;
  const scene = document.find(url, 'visual_scene') ?? library('library_visual_scenes', 'visual_scene')[0];
  if (!scene) return library('library_geometries', 'geometry').map((geometry) => ({ geometry, world: root }));

  const placements: Placement[] = [];
  const walk = ({ local, instances, nodes }: Node, parent: Float64Array): void => {
    const world = mat4.multiply(identity(), parent, local) as Float64Array;
    for (const instance of instances) placements.push(place(instance, world, root, document));
    for (const node of nodes) walk(node, world);
  };
  walk(resolveNodes(scene, document), root);
  return placements;
}

/** Checks the graph for cycles and against the limits before any path through it is walked. */
function resolveNodes(scene: Element, document: ColladaDocument): Node {
  const { job } = document;
  const resolved = new Map<Element, Node>();
  const open = new Set<Element>();
  const resolve = (element: Element): Node =>
    cached(resolved, element, () => {
      const checkDepth = (depth: number): void => {
        if (depth > limits.nodeDepth)
          throw job.tooLarge(`the depth of nesting at ${describe(element)}`, depth, limits.nodeDepth);
      };
      if (open.has(element)) throw job.invalid(`the nodes form a cycle: ${describe(element)} is its own ancestor`);
      checkDepth(open.add(element).size);
      const instances = children(element).filter(
        ({ name }) => name === 'instance_geometry' || name === 'instance_controller',
      );
      const node: Node = {
        local: localTransform(element, document),
        instances,
        nodes: [],
        size: 1 + instances.length,
        height: 1,
      };
      for (const member of children(element)) {
        if (member.name !== 'node' && member.name !== 'instance_node') continue;
        const below = resolve(member.name === 'node' ? member : document.follow(member, 'url', 'node', 'visual_scene'));
        node.nodes.push(below);
        node.size += below.size;
        node.height = Math.max(node.height, below.height + 1);
      }
      checkDepth(node.height);
      if (node.size > limits.parts) throw job.tooLarge('the count of nodes, by every path', node.size, limits.parts);
      open.delete(element);
      return node;
    });
  return resolve(scene);
}

/** A controller shows its geometry at rest: a morph as its base, and a skin in its bind pose, wherever its node is. */
function place(instance: Element, world: Float64Array, root: Float64Array, document: ColladaDocument): Placement {
  let target = document.follow(instance, 'url', instance.name === 'instance_geometry' ? 'geometry' : 'controller');
  let transform = world;
  for (const seen = new Set<Element>(); target.name === 'controller'; ) {
    const control = child(target, 'skin') ?? child(target, 'morph');
    if (!control || seen.has(target)) throw document.job.invalid(`${describe(target)} leads to no geometry`);
    seen.add(target);
    const bindShape = child(control, 'bind_shape_matrix');
    if (control.name === 'skin') {
      transform = bindShape ? (mat4.multiply(identity(), root, readMatrix(bindShape, document)) as Float64Array) : root;
    }
    target = document.follow(control, 'source', 'geometry', 'controller');
  }
  return { geometry: target, instance, world: transform };
}
