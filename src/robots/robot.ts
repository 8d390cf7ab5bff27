import { vec3 } from 'gl-matrix';
import { checkBoolean, checkObject } from '../api/checks.js';
import { ManyviewError } from '../api/errors.js';
import type { AddedFile, Bounds, Renderer } from '../api/types.js';
import { identity, type RobotDescription } from './description.js';
import { Kinematics } from './kinematics.js';
import { RobotInScene, type Shared } from './placed-robot.js';
import type { Joint, Link, PlacedRobot, PlacementOptions, Robot } from './types.js';

export class LoadedRobot implements Robot {
  readonly name: string;
  readonly links: string[];
  readonly joints: Joint[];
  private readonly shared: Shared;
  /** Each link's template name, if the link has shapes. */
  private readonly templates: (string | undefined)[];
  private readonly zeros: Float64Array;
  private unloaded = false;

  /** @param file Has a template for each link that shows anything, named `prefix` and the link's name. */
  constructor(
    renderer: Renderer,
    description: RobotDescription,
    private readonly file: AddedFile,
    prefix: string,
  ) {
    const kinematics = new Kinematics(description);
    const numbers = new Map(kinematics.links.map(({ name }, link) => [name, link]));
    const linkNumber = (name: string): number => {
      const link = numbers.get(name);
      if (link !== undefined) return link;
      const message = `The robot "${this.name}" has no link ${JSON.stringify(name)}. It has ${this.links.join(', ')}.`;
      throw new ManyviewError('unknown-name', message);
    };
    const added = new Set(file.names);
    this.name = description.name;
    this.links = description.links.map(({ name }) => name);
    this.joints = structuredClone(kinematics.joints);
    this.shared = { renderer, kinematics, linkNumber };
    this.templates = kinematics.links.map(({ name }) => (added.has(prefix + name) ? prefix + name : undefined));
    this.zeros = new Float64Array(this.joints.length);
  }

  link(name: string): Link {
    const link = this.shared.linkNumber(name);
    const { parent, joint, inertialFrame = identity() } = this.shared.kinematics.links[link];
    const template = this.templates[link];
    return {
      name,
      parent,
      joint: joint && { name: joint.name, type: joint.type },
      template,
      inertialFrame: inertialFrame.slice(),
    };
  }

  add(scene: number, options: PlacementOptions = {}): PlacedRobot {
    const { renderer, kinematics } = this.usable();
    const { parent, flat = false, visible, ...appearance } = checkObject('options', options);
    checkBoolean('flat', flat);
    const nodes = new Int32Array(kinematics.links.length);
    const root = renderer.atomically(() => {
      const top = renderer.addEmptyNode(scene, { parent });
      if (visible !== undefined) renderer.setAppearance(scene, top, { visible });
      for (const [link, template] of this.templates.entries()) {
        const above = flat || kinematics.parents[link] < 0 ? top : nodes[kinematics.parents[link]];
        nodes[link] = template
          ? renderer.addMeshHierarchy(scene, template, { ...appearance, parent: above })
          : renderer.addEmptyNode(scene, { parent: above });
      }
      return top;
    });
    const matrices = renderer.transformations(scene);
    for (const [link, { origin }] of kinematics.links.entries()) matrices.set(origin, nodes[link] * 16);
    const placed = new RobotInScene(this, scene, root, this.shared, nodes, flat);
    placed.setJoints(this.zeros);
    return placed;
  }

  bounds(values: ArrayLike<number> = this.zeros): Bounds {
    const { renderer, kinematics } = this.usable();
    kinematics.checkValues(values);
    const corners = kinematics.place(values).flatMap((matrix, link) => {
      const template = this.templates[link];
      if (!template) return [];
      const { min, max } = renderer.meshHierarchyBounds(template);
      const cornerOf = (bits: number): number[] => min.map((low, axis) => (bits & (1 << axis) ? max[axis] : low));
      return Array.from({ length: 8 }, (_, bits) => vec3.transformMat4([], cornerOf(bits), matrix));
    });
    const [first = [0, 0, 0]] = corners;
    const extreme = (pick: typeof vec3.min): Bounds['min'] =>
      corners.reduce((most, corner) => pick(most, most, corner), [...first]) as Bounds['min'];
    return { min: extreme(vec3.min), max: extreme(vec3.max) };
  }

  linkTransformation(link: string, values: ArrayLike<number> = this.zeros): Float64Array {
    const { kinematics, linkNumber } = this.shared;
    kinematics.checkValues(values);
    return kinematics.place(values)[linkNumber(link)].slice();
  }

  unload(): void {
    if (!this.unloaded) this.shared.renderer.removeFile(this.file);
    this.unloaded = true;
  }

  private usable(): Shared {
    if (this.unloaded) throw new ManyviewError('destroyed', `The robot "${this.name}" was unloaded. Load it again.`);
    return this.shared;
  }
}
