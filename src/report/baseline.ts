/** A saved report whose findings fail nothing. */
import { resolve } from 'node:path';
import type { Finding } from '../../runtime/contract/finding.js';
import { baselineKey } from '../../runtime/contract/report.js';
import type { BuildSettings } from '../../runtime/contract/site.js';
import type { Options } from '../bundlers/vite.js';
import { settingsOf } from '../project/options.js';
import { readReport } from './read.js';

/** Throws a `UsageError` for a file that is missing or broken. */
export const readBaseline = (file: string, folder: string): Finding[] =>
  readReport(resolve(folder, file)).findings.filter(({ status }) => status === 'unhandled');

/** The settings of a build, with the baseline that its options name. */
export function buildSettings(options: Options, root: string): BuildSettings | undefined {
  const settings = settingsOf(options);
  return options.baseline ? { ...settings, baseline: readBaseline(options.baseline, root).map(baselineKey) } : settings;
}

/** The entries of a baseline that a run has not met. */
export function staleIn(baseline: Finding[], findings: Finding[]): Finding[] {
  const met = new Set(findings.filter(({ status }) => status === 'unhandled').map(baselineKey));
  return baseline.filter((entry) => !met.has(baselineKey(entry)));
}
