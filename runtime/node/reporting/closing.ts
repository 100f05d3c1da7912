/** The last words of a run under the command or `register`, and its exit code. */
import type { Finding } from '../../contract/finding.js';
import { printable } from '../../contract/text/printable.js';
import { formatStale, formatUnexplained } from '../../contract/text/summary.js';
import type { SummaryContext } from '../../contract/text/summary.js';
import { fails } from '../../contract/verdict.js';
import { blindSpotOf, runsInlineCode } from './blind-spots.js';
import type { News } from './journal.js';
import { countOf, isTraced, leftOutOf } from './loaded-files.js';
import type { LoadedFile } from './loaded-files.js';
import { fromHere, summaryOf } from './terminal.js';
import { staleIn } from './terms.js';
import type { Terms } from './terms.js';

/** All that is known of a run at its end. */
export interface Account {
  /** With the contained ones, and marked by the baseline. */
  findings: Finding[];
  news: News[];
  /** What followed `--`. */
  command?: string[];
  /** What ran before a restart is left out. */
  restarted?: boolean;
  /** The program has chosen `silent` mode. */
  isSilenced?: boolean;
}

export interface Closing {
  text: string;
  /** What `--fail` exits with: 1 for a finding, and 2 for a run that cannot tell. */
  failure: 0 | 1 | 2;
}

const LOST = 'nantrace: this report is incomplete, as findings could not be kept in the temporary folder';

function nextStep(findings: Finding[], { leftOut, showsAll }: SummaryContext): string {
  if (leftOut) return 'trace what was left out';
  if (showsAll && !findings.every(fails)) return `${showsAll} shows the findings that are only counted`;
  return 'look for it in the input, or in code that cannot be traced (eval, an addon)';
}

function warningsOn(shown: Finding[], loaded: LoadedFile[]): string[] {
  const files = new Set(shown.map(({ origin }) => origin.file));
  const lines = loaded.flatMap(({ file, warning }) => (warning && files.has(file) ? [printable(`nantrace: ${file}: ${warning}`)] : []));
  return [...new Set(lines)];
}

/** @param showsAll How the user asks for all findings. Absent when they are shown. */
export function closingOf(
  { findings, news, command, restarted, isSilenced }: Account,
  terms: Terms,
  showsAll: string | undefined,
  root: string,
): Closing {
  const loaded = news.flatMap((each) => each.loaded ?? []);
  const outputs = news.flatMap((each) => each.unexplained ?? []).map((output) => fromHere(output, root));
  const isIncomplete = news.some(({ lost }) => lost);
  const blindSpot = isIncomplete ? undefined : blindSpotOf(news, terms.include, command);
  const cannotTell = isIncomplete || blindSpot !== undefined;
  const ranInlineCode = news.some(({ started }) => started && runsInlineCode(started));
  const leftOut = [...leftOutOf(loaded), ...(ranInlineCode ? ['code given to node -e'] : [])].join(', ');

  const traced = countOf(loaded.filter(isTraced));
  const context = {
    showsAll,
    traced: traced && restarted ? `${traced} since the last restart` : traced,
    leftOut,
    inDoubt: cannotTell || outputs.length > 0,
  };
  const lines = [
    ...warningsOn(showsAll ? findings.filter(fails) : findings, loaded),
    terms.baseline && !cannotTell && formatStale(staleIn(terms.baseline.entries, findings), terms.baseline.file),
    outputs.length > 0 && `nantrace: ${formatUnexplained(outputs, nextStep(findings, context))}`,
    (findings.length > 0 || !cannotTell) && summaryOf(findings, context, root),
    isIncomplete && LOST,
    blindSpot && `nantrace: ${blindSpot}`,
  ];
  const failure = findings.some(fails) ? 1 : cannotTell ? 2 : 0;
  const changesExitCode = terms.fail && failure > 0;
  return { text: isSilenced && !changesExitCode ? '' : lines.filter(Boolean).join('\n'), failure };
}
