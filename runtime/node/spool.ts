/**
 * The folder in which the threads and processes of one run leave their findings, a file for each.
 * They write as they go, so a process that is killed has already had its say.
 */
import type { Finding, Report } from '../finding.js';
import { fs, path, process } from './outside.js';

export interface Spooled {
  finding: Finding;
  /** The console should show it now. */
  due: boolean;
  /** Its process is in `silent` mode. */
  silent: boolean;
}

const SUFFIX = '.json';

/** A reader sees the old content or the new, never a part. */
function writeWhole(file: string, text: string): void {
  const partial = `${file}.${process.pid}.partial`;
  fs.writeFileSync(partial, text);
  fs.renameSync(partial, file);
}

export function writeSpooled(spool: string, name: string, spooled: Spooled): void {
  writeWhole(path.resolve(spool, name + SUFFIX), JSON.stringify(spooled));
}

export function dropSpooled(spool: string, name: string): void {
  fs.rmSync(path.resolve(spool, name + SUFFIX), { force: true });
}

/** In the order of their names, which start with the time of writing. */
export function readSpool(spool: string, wanted: (name: string) => boolean = () => true): (Spooled & { name: string })[] {
  const names = fs.existsSync(spool) ? [...fs.readdirSync(spool)] : [];
  return names
    .filter((name) => name.endsWith(SUFFIX) && wanted(name))
    .sort()
    .flatMap((name) => {
      try {
        return [{ ...(JSON.parse(fs.readFileSync(path.resolve(spool, name), 'utf8')) as Spooled), name }];
      } catch {
        // Its process has called `reset` since the folder was listed.
        return [];
      }
    });
}

export function writeReport(file: string, findings: Finding[]): void {
  const report: Report = { version: 1, findings };
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, `${JSON.stringify(report, undefined, 2)}\n`);
}
