/** One mistake, one report. */
import type { Finding } from './finding.js';
import { keyOf } from './report.js';
import { rank } from './verdict.js';

/** Parts findings, in the order of their births, into groups: the gravest group first, and in each the one to show in full first. */
export function groupsOf(findings: Finding[]): Finding[][] {
  const groups = new Map<string, Finding[]>();
  for (const finding of rank(findings)) {
    const key = finding.group ?? keyOf(finding.origin, finding.cause);
    groups.set(key, [...(groups.get(key) ?? []), finding]);
  }
  return [...groups.values()];
}
