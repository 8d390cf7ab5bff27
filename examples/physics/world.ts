import RAPIER from '@dimforge/rapier3d-compat';
import { mat4, quat, vec3 } from 'gl-matrix';
import type { Renderer } from 'manyview';

export const toys = ['crate', 'ball', 'duck', 'teapot', 'car'];

/** A toy's longest side in metres, and the distance from the middle of the 3 m floor to its edge. */
const toySize = 0.8;
const reach = 1.5;

const matrix = mat4.create();
const spread = (limit: number): number => (2 * Math.random() - 1) * limit;

/** One Rapier world, and the scene that shows it. */
export class World {
  /** Each node's template name and rigid body. */
  readonly bodies = new Map<number, { name: string; body: RAPIER.RigidBody }>();
  private readonly physics = new RAPIER.World({ x: 0, y: -9.81, z: 0 });
  private readonly renderer: Renderer;
  private readonly scene: number;

  constructor(renderer: Renderer, scene: number) {
    this.renderer = renderer;
    this.scene = scene;
    renderer.addMeshHierarchy(scene, 'floor');
    this.physics.createCollider(RAPIER.ColliderDesc.cuboid(9, 1, 9).setTranslation(0, -1, 0));
    // Unseen walls keep the toys on the floor.
    for (const side of [-reach - 1, reach + 1]) {
      this.physics.createCollider(RAPIER.ColliderDesc.cuboid(1, 20, 9).setTranslation(side, 0, 0));
      this.physics.createCollider(RAPIER.ColliderDesc.cuboid(9, 20, 1).setTranslation(0, 0, side));
    }
    for (const [index, name] of toys.entries()) this.addToy(name, 0.8 + 0.7 * index);
  }

  step(): void {
    this.physics.step();
    for (const { body } of this.bodies.values()) if (body.isSleeping() && Math.random() < 0.01) toss(body);
  }

  /** Copies the bodies' poses to their nodes. */
  show(): void {
    for (const [node, { body }] of this.bodies) {
      const [at, turn] = [body.translation(), body.rotation()];
      mat4.fromRotationTranslation(matrix, [turn.x, turn.y, turn.z, turn.w], [at.x, at.y, at.z]);
      this.renderer.setTransformation(this.scene, node, matrix);
    }
  }

  private addToy(name: string, height: number): void {
    // A body turns about its middle, and a model stands on its origin: `bake` makes up the difference.
    const { min, max } = this.renderer.meshHierarchyBounds(name);
    const size = vec3.subtract([], max, min);
    const scale = toySize / Math.max(...size);
    const offset = vec3.scale([], vec3.add([], min, max), -scale / 2);
    const bake = mat4.fromRotationTranslationScale([], quat.create(), offset, [scale, scale, scale]);
    const node = this.renderer.addMeshHierarchy(this.scene, name, { bake });

    const [x, y, z] = vec3.scale([], size, scale / 2);
    const shape = name === 'ball' ? RAPIER.ColliderDesc.ball(x) : RAPIER.ColliderDesc.cuboid(x, y, z);
    const start = RAPIER.RigidBodyDesc.dynamic().setTranslation(spread(1), height, spread(1));
    const body = this.physics.createRigidBody(start.setAngvel(spin()).setAngularDamping(0.5));
    this.physics.createCollider(shape.setRestitution(0.4), body);
    this.bodies.set(node, { name, body });
  }
}

export function toss(body: RAPIER.RigidBody): void {
  body.setLinvel({ x: spread(1), y: 5, z: spread(1) }, true);
  body.setAngvel(spin(), true);
}

function spin(): RAPIER.Vector {
  return { x: spread(6), y: spread(6), z: spread(6) };
}
