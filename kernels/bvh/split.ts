/** Ways to cut a range of element boxes in two. Each reorders the range in place, and returns where the halves meet. */
import { address, float, int, setFloat, setInt, vector } from '../memory';
import { areaOf, BOX_WORDS, boxAt, centroidOf, clearBox, growBox, MAX, MIN, minOf, swapBoxes } from './boxes';

// More bins gave no faster trees, and cost time on the many small ranges.
const MAX_BINS = 16;
/** A bin is a box, its number of elements, and the cost of all bins from it up. */
const BIN_COUNT = BOX_WORDS;
const BIN_COST = BOX_WORDS + 1;
const BIN_WORDS = BOX_WORDS + 4;

/** The binned surface-area heuristic, over all three axes. */
export function splitByArea(boxes: usize, start: i32, end: i32, bins: usize): i32 {
  const count = end - start;
  if (count === 2) return start + 1;
  const binCount = min(count, MAX_BINS);
  let least = f32x4.splat(Infinity);
  let most = f32x4.splat(-Infinity);
  for (let i = start; i < end; i++) {
    const centroid = centroidOf(boxAt(boxes, i));
    least = f32x4.pmin(least, centroid);
    most = f32x4.pmax(most, centroid);
  }
  const scale = f32x4.div(
    f32x4.splat((binCount as f32) - 0.01),
    f32x4.pmax(f32x4.sub(most, least), f32x4.splat(1e-20)),
  );

  for (let i = 0; i < 3 * binCount; i++) {
    clearBox(binAt(bins, i));
    setInt(binAt(bins, i), BIN_COUNT, 0);
  }
  for (let i = start; i < end; i++) {
    const box = boxAt(boxes, i);
    const bin = i32x4.trunc_sat_f32x4_s(f32x4.mul(f32x4.sub(centroidOf(box), least), scale));
    addToBin(binAt(bins, i32x4.extract_lane(bin, 0)), box);
    addToBin(binAt(bins, i32x4.extract_lane(bin, 1) + binCount), box);
    addToBin(binAt(bins, i32x4.extract_lane(bin, 2) + 2 * binCount), box);
  }

  const best = cheapestCut(bins, binCount, count);
  // All centroids coincide, so any cut is as good as another.
  if (best < 0) return start + (count >> 1);
  const axisBit = 1 << (best / binCount);
  const cut = f32x4.splat((best % binCount) as f32);
  let middle = start;
  for (let i = start; i < end; i++) {
    const isBelow = f32x4.lt(f32x4.mul(f32x4.sub(centroidOf(boxAt(boxes, i)), least), scale), cut);
    // Swapping in either case spares a branch that no processor could foresee.
    swapBoxes(boxAt(boxes, i), boxAt(boxes, middle));
    middle += i32x4.bitmask(isBelow) & axisBit ? 1 : 0;
  }
  return middle;
}

/** Halves the range along an axis, by quickselect. It bounds the depth where the heuristic would not. */
export function splitAtMedian(boxes: usize, start: i32, end: i32, axis: i32): i32 {
  const middle = (start + end) >> 1;
  for (let low = start, high = end - 1; low < high; ) {
    const pivot = centroidAlong(boxAt(boxes, middle), axis);
    let i = low;
    let j = high;
    while (i <= j) {
      while (centroidAlong(boxAt(boxes, i), axis) < pivot) i++;
      while (centroidAlong(boxAt(boxes, j), axis) > pivot) j--;
      if (i <= j) swapBoxes(boxAt(boxes, i++), boxAt(boxes, j--));
    }
    if (j < middle) low = i;
    if (i > middle) high = j;
  }
  return middle;
}

/** Returns the first bin of the upper half, counted through all axes, or -1 where no cut parts the elements. */
function cheapestCut(bins: usize, binCount: i32, total: i32): i32 {
  let best = -1;
  let bestCost: f32 = Infinity;
  for (let first = 0; first < 3 * binCount; first += binCount) {
    let low = f32x4.splat(Infinity);
    let high = f32x4.splat(-Infinity);
    let count = 0;
    for (let i = first + binCount - 1; i > first; i--) {
      const bin = binAt(bins, i);
      low = f32x4.pmin(low, vector(bin, MIN));
      high = f32x4.pmax(high, vector(bin, MAX));
      count += int(bin, BIN_COUNT);
      setFloat(bin, BIN_COST, areaOf(low, high) * (count as f32));
    }
    low = f32x4.splat(Infinity);
    high = f32x4.splat(-Infinity);
    count = 0;
    for (let i = first + 1; i < first + binCount; i++) {
      const bin = binAt(bins, i - 1);
      low = f32x4.pmin(low, vector(bin, MIN));
      high = f32x4.pmax(high, vector(bin, MAX));
      count += int(bin, BIN_COUNT);
      const cost = areaOf(low, high) * (count as f32) + float(binAt(bins, i), BIN_COST);
      if (cost < bestCost && count > 0 && count < total) {
        bestCost = cost;
        best = i;
      }
    }
  }
  return best;
}

function addToBin(bin: usize, box: usize): void {
  growBox(bin, minOf(box), vector(box, MAX));
  setInt(bin, BIN_COUNT, int(bin, BIN_COUNT) + 1);
}

function binAt(bins: usize, index: i32): usize {
  return bins + address(index * BIN_WORDS);
}

function centroidAlong(box: usize, axis: i32): f32 {
  return float(box, MIN + axis) + float(box, MAX + axis);
}
