/** Writes to stderr directly, so that a mocked console or stream sees nothing and nothing is lost at exit. */
import type { Finding, Position } from '../../contract/finding.js';
import { formatFinding, formatSummary, printable } from '../../contract/text/format.js';
import { builtIn, bytesOf, cwd, fs, path, process } from '../borrowed.js';
import { projectPath } from '../project.js';

const STDERR = 2;

export function wantsColour(): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return !['0', 'false'].includes(FORCE_COLOR);
  return !NO_COLOR && TERM !== 'dumb' && builtIn('node:tty').isatty(STDERR);
}

export function writeLine(text: string): void {
  let rest = bytesOf(`${text}\n`);
  for (let tries = 0; rest.length > 0 && tries < 1000;) {
    try {
      rest = rest.subarray(fs.writeSync(STDERR, rest));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
      tries++;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

export const warn = (message: string): void => writeLine(`nantrace: ${printable(message)}`);

/** A terminal opens a clicked path from the current folder, which may be below the project root. */
function seenFromHere(finding: Finding, root: string): Finding {
  const here = cwd();
  if (here === root) return finding;
  const move = <P extends Position>(position: P): P => ({ ...position, file: projectPath(here, path.resolve(root, position.file)) });
  return { ...finding, origin: move(finding.origin), stack: finding.stack.map(move), trail: finding.trail.map(move) };
}

export function printFinding(finding: Finding, root: string): void {
  writeLine(`${formatFinding(seenFromHere(finding, root), wantsColour())}\n`);
}

export function printSummary(ranked: Finding[], showsHandled: boolean, root: string): void {
  const summary = formatSummary(
    ranked.map((finding) => seenFromHere(finding, root)),
    showsHandled,
    wantsColour(),
  );
  if (summary) writeLine(summary);
}
