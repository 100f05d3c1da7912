import { expect, test } from 'vitest';
import { extendTrail, merge } from '../../runtime/contract/report.ts';
import { rank } from '../../runtime/contract/verdict.ts';
import { finding, step } from './samples.js';

const spreads = (from, count) => Array.from({ length: count }, (_, index) => step('spread', from + index));

test('one origin with two causes stays two findings', () => {
  expect(merge([finding(), finding({ cause: 'not-numeric' }), finding()]).map(({ cause, count }) => [cause, count])).toEqual([
    ['undefined', 2],
    ['not-numeric', 1],
  ]);
});

test('an unhandled record gives the status and the operands, in either order, without the hints of the other', () => {
  const handled = finding({ status: 'handled', count: 2, operands: [{ text: 'qty', value: 'other' }], hints: ['about other'] });
  for (const pair of [
    [handled, finding()],
    [finding(), handled],
  ])
    expect(merge(pair)).toStrictEqual([finding({ count: 3 })]);
});

test('trails are joined without repeats, and the inputs stay as they were', () => {
  const pair = [finding({ trail: spreads(1, 2) }), finding({ trail: spreads(2, 2) })];
  const before = structuredClone(pair);
  expect(merge(pair)[0].trail).toEqual(spreads(1, 3));
  expect(pair).toEqual(before);
});

test('a long trail neither grows nor loses its count of omitted steps', () => {
  const long = finding({ trail: spreads(1, 32), omittedSteps: 7 });
  expect(merge([long, long, long])).toEqual([{ ...long, count: 3 }]);
  expect(merge([finding(), long])).toEqual([{ ...long, count: 2 }]);
});

test('a trail that overflows keeps its ends and its first leak', () => {
  const owner = { trail: [] };
  for (const each of [...spreads(1, 20), step('leak', 21), ...spreads(22, 79)]) extendTrail(owner, each);
  expect(owner).toEqual({ trail: [...spreads(1, 15), step('leak', 21), ...spreads(85, 16)], omittedSteps: 68 });
});

test('unhandled findings rank first, then those that leaked, then those that spread furthest', () => {
  const ranked = [
    finding({ trail: [step('leak', 1)] }),
    finding({ trail: spreads(1, 5) }),
    finding({ trail: spreads(1, 1) }),
    finding({ count: 1000 }),
    finding({ status: 'handled', trail: [step('check', 1), step('leak', 2)] }),
  ];
  expect(rank(ranked.toReversed())).toEqual(ranked);
});
