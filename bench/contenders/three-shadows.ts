import { Box3, type Camera, type DirectionalLightShadow, Matrix4, Vector3 } from 'three';
import type { SimulatedScene } from './simulation.js';
import type { Part } from './three-assets.js';

const box = new Box3();
const matrix = new Matrix4();
const point = new Vector3();

/** Aims a shadow camera as manyview does: at what stands on the floor, where the viewer's frustum overlaps it. */
export class ShadowFitter {
  private readonly assetBounds = new Map<string, Box3>();
  private readonly bounds = new Box3();

  constructor(assets: Map<string, Part[]>) {
    for (const [name, parts] of assets) {
      const bounds = new Box3();
      for (const { geometry } of parts) {
        geometry.computeBoundingBox();
        bounds.union(geometry.boundingBox as Box3);
      }
      this.assetBounds.set(name, bounds);
    }
  }

  fit(shadow: DirectionalLightShadow, scene: SimulatedScene, viewer: Camera): void {
    const { camera } = shadow;
    const depth = -this.measure(scene, viewer.matrixWorldInverse).min.z;
    const { min: bottom, max: top } = this.measure(scene, camera.matrixWorldInverse);
    camera.near = -top.z;
    camera.far = -bottom.z;
    const { min, max } = this.measure(scene, camera.matrixWorldInverse, 'floor');

    const { 0: xScale, 5: yScale } = viewer.projectionMatrix.elements;
    matrix.multiplyMatrices(camera.matrixWorldInverse, viewer.matrixWorld);
    const frustum = box.makeEmpty().expandByPoint(point.setFromMatrixPosition(matrix));
    for (let corner = 0; corner < 4; corner++) {
      point.set((corner & 1 ? 1 : -1) / xScale, (corner & 2 ? 1 : -1) / yScale, -1);
      frustum.expandByPoint(point.multiplyScalar(depth).applyMatrix4(matrix));
    }

    camera.left = Math.max(min.x, frustum.min.x);
    camera.right = Math.min(max.x, frustum.max.x);
    camera.bottom = Math.max(min.y, frustum.min.y);
    camera.top = Math.min(max.y, frustum.max.y);
    camera.updateProjectionMatrix();
    const texel = Math.max(camera.right - camera.left, camera.top - camera.bottom) / shadow.mapSize.x;
    // Near manyview's own offset, so that the same pixels are in shadow.
    shadow.normalBias = 0.8 * texel;
  }

  /** The box around a scene's objects in a camera's space. It is valid until the next call. */
  private measure({ objects, matrices }: SimulatedScene, view: Matrix4, except?: string): Box3 {
    this.bounds.makeEmpty();
    for (let index = 0; index < objects.length; index++) {
      if (objects[index].asset === except) continue;
      matrix.fromArray(matrices, 16 * index).premultiply(view);
      this.bounds.union(box.copy(this.assetBounds.get(objects[index].asset) as Box3).applyMatrix4(matrix));
    }
    return this.bounds;
  }
}
