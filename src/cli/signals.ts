/** Passes signals on to the program, once each. */
import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';

const SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'];
const GRACE_MS = 50;

/**
 * Ctrl-C signals the whole process group, the program included, while `kill` signals this process
 * alone. Node cannot tell the two apart, so an idle `cat` in the group does: it dies only in the
 * first case. Returns a function that stops the forwarding.
 */
export function forwardSignals(child: ChildProcess): () => void {
  const startWitness = (): ChildProcess | undefined =>
    process.platform === 'win32' ? undefined : spawn('cat', { stdio: ['pipe', 'ignore', 'ignore'] }).on('error', () => undefined);
  let witness = startWitness();
  let stopped = false;

  const forward = (signal: NodeJS.Signals): void => {
    const present = witness;
    // On Windows the console has told the program already.
    if (!present) return;
    setTimeout(() => {
      if (present.signalCode === null) child.kill(signal);
      else if (present === witness && !stopped) witness = startWitness();
    }, GRACE_MS).unref();
  };
  const signals = process.platform === 'win32' ? SIGNALS.slice(0, 1) : SIGNALS;
  for (const signal of signals) process.on(signal, forward);

  return () => {
    stopped = true;
    witness?.kill('SIGKILL');
    for (const signal of signals) process.off(signal, forward);
  };
}
