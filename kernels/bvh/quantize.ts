/** Writes and reads the boxes of a `BvhNode`. Every rounding is outwards. */
import { BvhNode, SIZE_BIAS, SIZE_SHIFT } from '../../src/assets/bvh/records';
import { address, int, setInt, vector } from '../memory';
import { larger } from '../vectors';
import { areaOf, MAX, MIN } from './boxes';

const STEPS: f32 = 255;

/** Sets the node's frame around a box, with no child in it yet. */
export function writeFrame(node: usize, box: usize, childNodes: i32): void {
  const corner = f32x4.floor(f32x4.mul(vector(box, MIN), f32x4.splat(STEPS)));
  const reach = f32x4.sub(vector(box, MAX), f32x4.div(corner, f32x4.splat(STEPS)));
  const size = larger(f32x4.extract_lane(reach, 0), larger(f32x4.extract_lane(reach, 1), f32x4.extract_lane(reach, 2)));
  const code = max((reinterpret<i32>(size) >> SIZE_SHIFT) + 1 - SIZE_BIAS, 0);
  setInt(node, BvhNode.Frame, (code << 24) | (childNodes << 29));
  writeBytes(node, 1, corner);
  for (let axis = 0; axis < 3; axis++) {
    setInt(node, BvhNode.Min + axis, -1);
    setInt(node, BvhNode.Max + axis, 0);
  }
}

export function writeChild(node: usize, slot: i32, box: usize): void {
  const corner = f32x4.div(readBytes(node, 1), f32x4.splat(STEPS));
  const scale = f32x4.splat(1 / stepOf(node));
  const low = f32x4.floor(f32x4.mul(f32x4.sub(vector(box, MIN), corner), scale));
  const high = f32x4.ceil(f32x4.mul(f32x4.sub(vector(box, MAX), corner), scale));
  writeBytes(node + address(BvhNode.Min) + slot, 4, low);
  writeBytes(node + address(BvhNode.Max) + slot, 4, high);
}

/** Of the child's box as rays meet it, or -1 where the slot is empty. A box has a step's thickness at the least. */
export function childArea(node: usize, slot: i32): f32 {
  const low = readBytes(node + address(BvhNode.Min) + slot, 4);
  const high = readBytes(node + address(BvhNode.Max) + slot, 4);
  if (f32x4.extract_lane(low, 0) > f32x4.extract_lane(high, 0)) return -1;
  return areaOf(low, f32x4.pmax(high, f32x4.add(low, f32x4.splat(1)))) * stepOf(node) * stepOf(node);
}

function stepOf(node: usize): f32 {
  return reinterpret<f32>((((int(node, BvhNode.Frame) >> 24) & 31) + SIZE_BIAS) << SIZE_SHIFT) / STEPS;
}

function writeBytes(at: usize, stride: usize, values: v128): void {
  const bytes = i32x4.trunc_sat_f32x4_s(f32x4.pmin(f32x4.pmax(values, f32x4.splat(0)), f32x4.splat(STEPS)));
  store<u8>(at, i32x4.extract_lane(bytes, 0));
  store<u8>(at + stride, i32x4.extract_lane(bytes, 1));
  store<u8>(at + 2 * stride, i32x4.extract_lane(bytes, 2));
}

function readBytes(at: usize, stride: usize): v128 {
  return f32x4(load<u8>(at), load<u8>(at + stride), load<u8>(at + 2 * stride), 0);
}
