import { expect, test } from '@jest/globals';
import { needsFreight, weightOf } from './shipping.js';

test('a heavy order needs freight', () => {
  expect(needsFreight([{ weight: 20, quantity: 2 }])).toBe(true);
});

// This one passes without nantrace, because NaN > 30 is false.
test('a light order goes by post', () => {
  expect(needsFreight([{ weight: 2, qty: 1 }])).toBe(false);
});

test('an empty order has a weight', () => {
  expect({ weight: weightOf([]) }).not.toContainNaN();
});
