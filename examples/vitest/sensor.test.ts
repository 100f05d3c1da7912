import { expect, test } from 'vitest';
import { isOverheating, mean } from './sensor.js';

test('hot readings raise the alarm', () => {
  expect(isOverheating([60, 70])).toBe(true);
});

// This one passes without nantrace, because NaN > 50 is false.
test('no readings raise no alarm', () => {
  expect(isOverheating([])).toBe(false);
});

test('no readings have no mean', () => {
  expect(() => mean([])).toProduceNaN({ cause: 'indeterminate' });
});
