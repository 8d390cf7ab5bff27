/** Divides a node's elements among up to four children, each a `BuildNode` in scratch memory. */
import { BuildNode, MAX_DEPTH } from '../../src/assets/bvh/records';
import { address, float, int, setInt, vector } from '../memory';
import { areaOf, boxAt, clearBox, growBox, MAX, MIN, minOf } from './boxes';
import { splitAtMedian, splitByArea } from './split';

export const WIDTH = 4;

export function childAt(children: usize, index: i32): usize {
  return children + address(index * BuildNode.Words);
}

export function sizeOf(node: usize): i32 {
  return int(node, BuildNode.End) - int(node, BuildNode.Start);
}

/** Returns how many children there are. */
export function divide(node: usize, boxes: usize, children: usize, keepsOrder: bool): i32 {
  const start = int(node, BuildNode.Start);
  const end = int(node, BuildNode.End);
  if (keepsOrder || end - start <= WIDTH) return divideInOrder(start, end, boxes, children);

  // From here on, only even quarters are sure to reach single elements within the depth that is left.
  const isTight = (end - start - 1) >> (2 * (MAX_DEPTH - 1 - int(node, BuildNode.Depth))) > 0;
  memory.copy(children, node, address(BuildNode.Words));
  for (let count = 1; count < WIDTH; count++) {
    let child = largestChild(children, count, isTight);
    if (sizeOf(child) <= WIDTH) {
      // What is left fits one node a child. A further cut pays only where it does away with such a node.
      child = smallestNode(children, count);
      if (sizeOf(child) - 1 > WIDTH - count) return count;
    }
    const from = int(child, BuildNode.Start);
    const to = int(child, BuildNode.End);
    const middle = isTight
      ? splitAtMedian(boxes, from, to, longestAxis(child))
      : splitByArea(boxes, from, to, childAt(children, WIDTH));
    setRange(child, boxes, from, middle);
    setRange(childAt(children, count), boxes, middle, to);
  }
  return WIDTH;
}

export function setRange(node: usize, boxes: usize, start: i32, end: i32): void {
  setInt(node, BuildNode.Start, start);
  setInt(node, BuildNode.End, end);
  clearBox(node);
  for (let i = start; i < end; i++) growBox(node, minOf(boxAt(boxes, i)), vector(boxAt(boxes, i), MAX));
}

/** Cuts at a power of four, so that single elements come last, as they must for their order to survive. */
function divideInOrder(start: i32, end: i32, boxes: usize, children: usize): i32 {
  let step = 1;
  while (step * WIDTH < end - start) step *= WIDTH;
  let count = 0;
  for (let from = start; from < end; from += step)
    setRange(childAt(children, count++), boxes, from, min(from + step, end));
  return count;
}

/** Prefers the children that do not fit one node, and measures by area or by elements. */
function largestChild(children: usize, count: i32, byElements: bool): usize {
  let largest = children;
  let most: f32 = -1;
  for (let i = 0; i < count; i++) {
    const child = childAt(children, i);
    const measure = byElements ? (sizeOf(child) as f32) : areaOf(vector(child, MIN), vector(child, MAX));
    if (sizeOf(child) > WIDTH && measure > most) {
      largest = child;
      most = measure;
    }
  }
  return largest;
}

function smallestNode(children: usize, count: i32): usize {
  let smallest = children;
  for (let i = 1; i < count; i++) {
    const size = sizeOf(childAt(children, i));
    if (size > 1 && (size < sizeOf(smallest) || sizeOf(smallest) === 1)) smallest = childAt(children, i);
  }
  return smallest;
}

function longestAxis(box: usize): i32 {
  let longest = 0;
  for (let axis = 1; axis < 3; axis++) {
    if (float(box, MAX + axis) - float(box, MIN + axis) > float(box, MAX + longest) - float(box, MIN + longest))
      longest = axis;
  }
  return longest;
}
