import { expect, test } from 'vitest';
import { decimal, parseOutputs, parseSize, wholeNumber } from '../../../src/cli/shared/options.js';

test.each([
  ['320x240', [320, 240]],
  ['320 X 240', [320, 240]],
  ['320×240', [320, 240]],
  ['64', [64, 64]],
])('reads the size %s', (text, size) => expect(parseSize(text)).toEqual(size));

test.each(['', '0x4', '4x', '1.5x2', '-4', '1x2x3'])('refuses the size "%s"', (text) =>
  expect(() => parseSize(text)).toThrow('320x240'),
);

test.each(['', '0', '2.5', '12abc', '1,024'])('refuses the count "%s"', (text) =>
  expect(() => wholeNumber(1)(text)).toThrow('whole number of 1 or more'),
);

test.each(['', '0,5', 'Infinity', '-1'])('refuses the number "%s"', (text) =>
  expect(() => decimal(0)(text)).toThrow('number of 0 or more'),
);

test('reads outputs in the spelling of the library, of Python and of flags', () => {
  expect(parseOutputs('depth, instance_id,semantic-id,instanceId')).toEqual(['depth', 'instanceId', 'semanticId']);
  expect(() => parseOutputs('color,rgb')).toThrow('color, depth');
});
