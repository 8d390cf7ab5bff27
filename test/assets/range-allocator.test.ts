import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RangeAllocator } from '../../src/assets/memory/range-allocator.js';

test('hands out the lowest range that fits, through any allocating, freeing and growing', () => {
  const steps = fc.array(fc.record({ free: fc.boolean(), size: fc.integer({ min: 1, max: 9 }) }), {
    maxLength: 80,
    size: 'max',
  });
  const property = fc.property(steps, (list) => {
    const allocator = new RangeAllocator();
    const held: [number, number][] = [];
    let cells = '';
    const paint = (offset: number, text: string) => {
      cells = cells.slice(0, offset) + text + cells.slice(offset + text.length);
    };
    for (const { free, size } of list) {
      if (free && held.length > 0) {
        const [[offset, length]] = held.splice(size % held.length, 1);
        allocator.free(offset, length);
        paint(offset, '.'.repeat(length));
      } else {
        const offset = allocator.allocate(size);
        expect(offset ?? -1).toBe(cells.indexOf('.'.repeat(size)));
        paint(offset ?? cells.length, (offset === undefined ? '.' : '#').repeat(size));
        if (offset === undefined) allocator.grow(cells.length);
        else held.push([offset, size]);
      }
      expect([allocator.end, allocator.used]).toEqual([cells.lastIndexOf('#') + 1, cells.replaceAll('.', '').length]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
