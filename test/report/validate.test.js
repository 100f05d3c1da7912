import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatFinding } from '../../runtime/contract/text/format.ts';
import { formatSummary } from '../../runtime/contract/text/summary.ts';
import { merge } from '../../runtime/contract/report.ts';
import { rank } from '../../runtime/contract/verdict.ts';
import { pageOf } from '../../src/report/page.ts';
import { faultInFinding, isFinding } from '../../src/report/validate.ts';
import { finding, findingWith, step } from './samples.js';

test.each([
  [null, 'finding is not an object'],
  [finding({ origin: undefined }), 'finding.origin is missing'],
  [finding({ line: '2' }), 'finding.origin.line is not a whole number'],
  [finding({ count: -1 }), 'finding.count is not a whole number'],
  [finding({ status: 'fine' }), 'finding.status is not one of unhandled, handled'],
  [finding({ stack: {} }), 'finding.stack is not a list'],
  [finding({ trail: [step('leak', 1), step('jump', 2)] }), 'finding.trail[1].kind is not one of spread, leak, check'],
  [finding({ excerpt: { lines: [], start: 0, length: 0 } }), 'finding.excerpt.lines is not a list with something in it'],
])('names the first fault: %#', (value, fault) => {
  expect(faultInFinding(value, 'finding')).toBe(fault);
});

test('lets unknown fields and causes through', () => {
  expect(isFinding(finding({ cause: 'later', owner: 'billing' }))).toBe(true);
});

test('whatever it accepts can be merged and shown', () => {
  const sample = { ...findingWith('x').sample, omittedSteps: 1 };
  const pathsIn = (value) =>
    typeof value === 'object' ? Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])]) : [];
  const odd = fc.oneof(fc.constantFrom(undefined, '', [], 0, Number.MAX_SAFE_INTEGER), fc.jsonValue({ maxDepth: 1 }));
  let accepted = 0;
  const property = fc.property(fc.constantFrom(...pathsIn(sample)), odd, (path, value) => {
    const changed = structuredClone(sample);
    path.slice(0, -1).reduce((holder, key) => holder[key], changed)[path.at(-1)] = value;
    if (!isFinding(changed)) return;
    accepted++;
    const ranked = rank(merge([changed, changed, sample]));
    expect(formatFinding(changed) + formatSummary(ranked, true)).toContain('born at');
    expect(pageOf(ranked, true)).toContain('</html>');
  });
  fc.assert(property, { numRuns: 2000 });
  expect(accepted).toBeGreaterThan(50);
});
