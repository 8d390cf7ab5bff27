/** Builds a four-wide bounding volume hierarchy, top down. `src/assets/bvh` stages what it reads. */
import { Build, BuildNode, BvhNode } from '../src/assets/bvh/records';
import { areaOf, boxAt, clearBox, ELEMENT, growBox, MAX, MIN } from './bvh/boxes';
import { childAt, divide, setRange, sizeOf, WIDTH } from './bvh/children';
import { childArea, writeChild, writeFrame } from './bvh/quantize';
import { address, countUp, float, int, setFloat, setInt, setVector, vector } from './memory';
import { larger } from './vectors';

export function build(buildAt: i32): void {
  const job = address(buildAt);
  boundElements(job);
  const root = buildNodeAt(job, 0);
  setRange(root, arrayOf(job, Build.Boxes), 0, int(job, Build.ElementCount));
  setInt(root, BuildNode.First, 0);
  setInt(root, BuildNode.Depth, 0);
  setInt(job, Build.NodeCount, 1);
  // The list of nodes is its own queue, and siblings lie side by side.
  for (let index = 0; index < int(job, Build.NodeCount); index++) buildNode(job, index);
  estimateCosts(job);
}

/** Sets the grid, and each element's box on it. */
function boundElements(job: usize): void {
  const boxes = arrayOf(job, Build.Boxes);
  const whole = arrayOf(job, Build.Scratch);
  const count = int(job, Build.ElementCount);
  const corners = int(job, Build.Corners);
  clearBox(whole);
  for (let element = 0; element < count; element++) {
    const box = boxAt(boxes, element);
    clearBox(box);
    for (let corner = 0; corner < corners; corner++) {
      const vertex = int(arrayOf(job, Build.Indices), element * corners + corner);
      const position = f32x4.replace_lane(vector(arrayOf(job, Build.Positions), vertex * 3), 3, 0);
      growBox(box, position, position);
    }
    growBox(whole, vector(box, MIN), vector(box, MAX));
  }

  // Halved first, since the size of a mesh that spans the range of floats would overflow.
  const half = f32x4.splat(0.5);
  const least = f32x4.mul(vector(whole, MIN), half);
  const reach = f32x4.sub(f32x4.mul(vector(whole, MAX), half), least);
  const longest = larger(
    f32x4.extract_lane(reach, 0),
    larger(f32x4.extract_lane(reach, 1), f32x4.extract_lane(reach, 2)),
  );
  const scale = f32x4.splat(1 / larger(longest, 1e-30));
  setVector(job, Build.Grid, f32x4.replace_lane(vector(whole, MIN), 3, f32x4.extract_lane(scale, 0) / 2));
  for (let element = 0; element < count; element++) {
    const box = boxAt(boxes, element);
    setVector(box, MIN, f32x4.mul(f32x4.sub(f32x4.mul(vector(box, MIN), half), least), scale));
    setVector(box, MAX, f32x4.mul(f32x4.sub(f32x4.mul(vector(box, MAX), half), least), scale));
    setInt(box, ELEMENT, element);
  }
}

function buildNode(job: usize, index: i32): void {
  const source = buildNodeAt(job, index);
  const node = nodeAt(job, index);
  const boxes = arrayOf(job, Build.Boxes);
  const children = arrayOf(job, Build.Scratch);
  const count = divide(source, boxes, children, int(job, Build.KeepsOrder) !== 0);
  const firstNode = int(job, Build.NodeCount);

  let first = int(source, BuildNode.First);
  for (let i = 0; i < count; i++) {
    const child = childAt(children, i);
    if (sizeOf(child) === 1) continue;
    setInt(child, BuildNode.First, first);
    setInt(child, BuildNode.Depth, int(source, BuildNode.Depth) + 1);
    memory.copy(buildNodeAt(job, countUp(job, Build.NodeCount)), child, address(BuildNode.Words));
    first += sizeOf(child);
  }

  const childNodes = int(job, Build.NodeCount) - firstNode;
  writeFrame(node, source, childNodes);
  setInt(node, BvhNode.Children, firstNode | (first << 16));
  for (let slot = 0; slot < childNodes; slot++) writeChild(node, slot, buildNodeAt(job, firstNode + slot));
  for (let i = 0, slot = childNodes; i < count; i++) {
    const child = childAt(children, i);
    if (sizeOf(child) > 1) continue;
    writeChild(node, slot++, child);
    setInt(arrayOf(job, Build.Order), first++, int(boxAt(boxes, int(child, BuildNode.Start)), ELEMENT));
  }
}

/** Bottom up. The boxes' areas are those after quantising, since a clump too small for the grid is costly too. */
function estimateCosts(job: usize): void {
  let worst: f32 = 0;
  for (let index = int(job, Build.NodeCount) - 1; index >= 0; index--) {
    const node = nodeAt(job, index);
    const firstNode = int(node, BvhNode.Children) & 0xffff;
    const childNodes = int(node, BvhNode.Frame) >>> 29;
    let sum: f32 = 0;
    let whole = areaOf(vector(buildNodeAt(job, index), MIN), vector(buildNodeAt(job, index), MAX));
    for (let slot = 0; slot < WIDTH; slot++) {
      const area = childArea(node, slot);
      if (area < 0) break;
      sum += slot < childNodes ? area * float(buildNodeAt(job, firstNode + slot), BuildNode.Cost) : area;
      whole = larger(whole, area);
    }
    setFloat(buildNodeAt(job, index), BuildNode.Cost, 1 + sum / whole);
    worst = larger(worst, 1 + sum / whole);
  }
  setFloat(job, Build.WorstCost, worst);
}

function arrayOf(job: usize, field: i32): usize {
  return address(int(job, field));
}

function nodeAt(job: usize, index: i32): usize {
  return arrayOf(job, Build.Nodes) + address(index * BvhNode.Words);
}

function buildNodeAt(job: usize, index: i32): usize {
  return arrayOf(job, Build.BuildNodes) + address(index * BuildNode.Words);
}
