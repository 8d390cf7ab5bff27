import * as v from 'valibot';
import type { Renderer } from '../../index.js';
import type { PlacedRobot, Robot } from '../../robots/index.js';
import type { Calls } from './calls.js';
import { type HandleCounter, Handles } from './handles.js';
import { checkScene, firstNonFinite, hasNode, type Methods, refuse } from './methods.js';
import { Floats, Indices, parse } from './parse.js';

/** Joint values for one robot in each of some scenes. */
export const JointValues = v.strictObject({
  /** Default: the step's scenes, or all. */
  scenes: v.optional(Indices),
  /** The root node of the robot in each scene. Default: the scene has only one robot. */
  roots: v.optional(Indices),
  /** The handle of the loaded robot that each of them must be a copy of. */
  robot: v.optional(v.number()),
  /** One robot's values after another's. */
  values: Floats,
});

/** The robots that are loaded, and where they stand. On the wire, a scene and a root node name a placed robot. */
export class ServedRobots {
  private readonly robots: Handles<Robot>;
  private readonly handles = new Map<Robot, number>();
  private readonly placedIn: (PlacedRobot[] | undefined)[] = [];

  constructor(
    private readonly renderer: Renderer,
    counter: HandleCounter,
  ) {
    this.robots = new Handles('robot', counter);
  }

  methods(allScenes: Uint32Array): Methods {
    const { renderer, robots } = this;
    return {
      single: {
        loadRobot: async ([source, options]) => {
          const { loadRobot } = await import('../../robots/index.js');
          return this.describe(await loadRobot(renderer, source, options));
        },
        robotBounds: ([robot, values]) => robots.get(robot).bounds(values),
        unloadRobot: ([handle]) => {
          const robot = robots.get(handle);
          robot.unload();
          robots.delete(handle);
          this.handles.delete(robot);
        },
        setJoints: ([joints]) => this.checkJoints(parse(JointValues, joints, 'joints'), allScenes)(),
      },
      many: {
        addRobot: (calls: Calls) =>
          renderer
            .atomically(() => calls.run((scene, robot, options) => robots.get(robot).add(scene, options)))
            .map((placed) => this.remember(placed)),
        robotNode: (calls: Calls) => calls.run((scene, root, link) => this.find(scene, root).node(link)),
      },
    };
  }

  describe(robot: Robot): object {
    const handle = this.handles.get(robot) ?? this.robots.add(robot);
    this.handles.set(robot, handle);
    return { robot: handle, name: robot.name, links: robot.links, joints: robot.joints };
  }

  /** Returns the robot's root. */
  remember(placed: PlacedRobot): number {
    this.placedIn[placed.scene] = [...(this.placedIn[placed.scene] ?? []), placed];
    return placed.root;
  }

  /** Node ids are reused, so a robot that was removed would go on to move other things. */
  forgetRemoved(scene: number, isEmpty: boolean): void {
    const placed = isEmpty ? undefined : this.placedIn[scene];
    this.placedIn[scene] = placed?.filter(({ root }) => hasNode(this.renderer, scene, root));
  }

  /** Checks all the values, and returns the function that sets them. */
  checkJoints(joints: v.InferOutput<typeof JointValues>, defaultScenes: Uint32Array): () => void {
    const { scenes = defaultScenes, roots, values } = joints;
    const robot = joints.robot === undefined ? undefined : this.robots.get(joints.robot);
    if (roots && roots.length !== scenes.length)
      refuse(`joints has ${roots.length} roots for ${scenes.length} scenes.`);
    const width = values.length / scenes.length;
    const targets: PlacedRobot[] = [];
    for (let index = 0; index < scenes.length; index++) {
      const scene = scenes[index];
      const placed = this.find(scene, roots?.[index]);
      const { name, joints } = placed.robot;
      if (robot && placed.robot !== robot) refuse(`Node ${placed.root} of scene ${scene} is now another robot's root.`);
      if (joints.length !== width) {
        refuse(
          `The robot ${JSON.stringify(name)} in scene ${scene} takes ${joints.length} joint values, not ${width}.`,
        );
      }
      targets.push(placed);
    }
    const bad = firstNonFinite(values);
    if (bad >= 0) {
      const { robot, scene } = targets[Math.floor(bad / width)];
      const joint = JSON.stringify(robot.joints[bad % width].name);
      refuse(`The joint ${joint} in scene ${scene} got ${values[bad]}. Give finite numbers.`);
    }
    return () =>
      targets.forEach((placed, index) => void placed.setJoints(values.subarray(index * width, (index + 1) * width)));
  }

  private find(scene: number, root: number | undefined): PlacedRobot {
    checkScene(this.renderer, scene);
    const all = this.placedIn[scene] ?? [];
    if (root !== undefined) {
      const placed = all.find((one) => one.root === root);
      return placed ?? refuse(`Scene ${scene} has no robot at node ${root}. It was removed, or never added.`);
    }
    if (all.length === 1) return all[0];
    return refuse(
      `Scene ${scene} has ${all.length} robots. Give joints for each placed robot, unless there is just one.`,
    );
  }
}
