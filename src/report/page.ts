/** A report as one HTML page. It has no script, loads nothing, and holds only what is in the findings. */
import { createHash } from 'node:crypto';
import type { Finding } from '../../runtime/contract/finding.js';
import { formatOrigins } from '../../runtime/contract/text/words.js';
import { findingView } from '../view/finding.js';
import { tag } from '../view/markup.js';
import type { Tag } from '../view/markup.js';
import { VIEW_STYLES } from '../view/styles.js';
import { icon } from '../view/trail.js';
import { counted, plainPosition, timesOf } from '../view/words.js';
import { htmlOf } from './html.js';

/** Up to this many findings all start open. Of more, only the first does, and the rest are a list to scan. */
const FEW = 3;

const STYLES = `${VIEW_STYLES}
html { background: var(--page); }
body { max-width: 960px; margin: 0 auto; padding: 32px 16px; }
header { margin-bottom: 20px; }
header p, footer, .note { color: var(--muted); }
h1 { margin: 2px 0; font-size: 24px; line-height: 32px; font-weight: 600; }
h2 { margin-top: 32px; font-size: 16px; font-weight: 600; }
.finding { margin-top: 12px; border: 1px solid var(--border); border-radius: 8px; }
footer { display: grid; grid-template-columns: repeat(auto-fit, minmax(170px, 1fr)); gap: 8px 24px; margin-top: 32px; font-size: 12px; }
footer p { position: relative; padding-left: 22px; }
footer b { color: var(--text); }
footer .icon { position: absolute; left: 0; top: 2px; --card: var(--page); }
`;

const POLICY = `default-src 'none'; style-src 'sha256-${createHash('sha256').update(STYLES).digest('base64')}'`;

const LEGEND = [
  ['birth', 'An operation gave NaN although no operand was NaN.'],
  ['spread', 'An operation gave NaN because an operand was NaN.'],
  ['leak', 'The NaN turned into something that looks valid.'],
  ['check', 'The program tested the value.'],
] as const;

const cards = (findings: Finding[], open: boolean): Tag[] =>
  findings.map((finding, index) => findingView(finding, open && (index === 0 || findings.length <= FEW), plainPosition));

function handledPart(handled: Finding[], open: boolean): Tag[] {
  if (handled.length === 0) return [];
  return [
    tag('h2', {}, 'Handled by the program'),
    tag('p', { class: 'note' }, 'Each was checked before it leaked or spread out of its function.'),
    ...cards(handled, open),
  ];
}

export function pageOf(ranked: Finding[], opensHandled: boolean): string {
  const unhandled = ranked.filter(({ status }) => status === 'unhandled');
  const handled = ranked.filter(({ status }) => status === 'handled');
  const title = unhandled.length ? formatOrigins(unhandled) : 'No unhandled NaN';
  const facts = [
    unhandled.length > 0 && `Born ${timesOf(unhandled.reduce((sum, { count }) => sum + count, 0))}.`,
    unhandled.length > 1 && 'Those that got furthest come first.',
    handled.length > 0 && `The program handled ${counted(handled.length, unhandled.length ? 'more origin' : 'origin')}.`,
  ];
  const body = tag(
    'body',
    {},
    tag('header', {}, tag('p', {}, 'nantrace'), tag('h1', {}, title), tag('p', {}, facts.filter(Boolean).join(' '))),
    tag('main', {}, cards(unhandled, true), handledPart(handled, opensHandled)),
    ranked.length > 0 &&
      tag(
        'footer',
        {},
        LEGEND.map(([kind, meaning]) => tag('p', {}, icon(kind), tag('b', {}, kind), ` ${meaning}`)),
      ),
  );
  return `<!doctype html>
<html lang="en" class="nantrace">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
${htmlOf(tag('title', {}, `${title} · nantrace`))}
<style>${STYLES}</style>
</head>
${htmlOf(body)}
</html>
`;
}
