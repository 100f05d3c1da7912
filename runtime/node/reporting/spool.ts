/**
 * The folder in which the threads and processes of one run leave their findings, a file for each.
 * They write as they go, so a process that is killed has already had its say.
 */
import type { Finding, Report } from '../../contract/finding.js';
import { fs, path, process } from '../borrowed.js';
import { uniqueName, writeWhole } from '../write-whole.js';
import { spoolLoaded } from './journal.js';
import type { News } from './journal.js';

export interface Spooled {
  finding: Finding;
  /** The console should show it now. */
  due: boolean;
  /** Its process is in `silent` mode. */
  silent: boolean;
  /** Another has printed it: a test runner, a server, or a run inside this one. */
  told?: true;
  pid: number;
}

const SUFFIX = '.json';

export function writeSpooled(spool: string, name: string, spooled: Omit<Spooled, 'pid'>): void {
  writeWhole(path.resolve(spool, name + SUFFIX), JSON.stringify({ ...spooled, pid: process.pid }));
}

/** For findings that count in the run's report, but have been printed already. Their names start with `prefix`. */
export function spoolQuietly(spool: string, findings: Finding[], prefix = `${Date.now()}-`): void {
  const name = prefix + uniqueName();
  findings.forEach((finding, index) =>
    writeSpooled(spool, `${name}-${`${index}`.padStart(4, '0')}`, { finding, due: false, silent: false, told: true }),
  );
}

/** A run that this one is part of counts its findings and files too, and does not print them again. */
export function passOutward(outerSpool: string, findings: Finding[], news: News[]): void {
  if (!fs.existsSync(outerSpool)) return;
  spoolInstead(outerSpool, 'inner', findings);
  spoolLoaded(
    outerSpool,
    news.flatMap(({ loaded = [] }) => loaded),
  );
}

export function dropSpooled(spool: string, name: string): void {
  fs.rmSync(path.resolve(spool, name + SUFFIX), { force: true });
}

/** Like `spoolQuietly`, in place of what this process last left under `key`, which is a plain word. */
export function spoolInstead(spool: string, key: string, findings: Finding[]): void {
  const prefix = `${key}.${process.pid}-`;
  const old = fs.readdirSync(spool).filter((name) => name.startsWith(prefix));
  spoolQuietly(spool, findings, prefix);
  for (const name of old) fs.rmSync(path.resolve(spool, name), { force: true });
}

/** None if its process has called `reset` since it gave the name. */
export function readSpooled(spool: string, name: string): (Spooled & { name: string })[] {
  try {
    return [{ ...(JSON.parse(fs.readFileSync(path.resolve(spool, name + SUFFIX), 'utf8')) as Spooled), name }];
  } catch {
    return [];
  }
}

/** In the order of their names, which start with the time of writing. */
export function readSpool(spool: string): (Spooled & { name: string })[] {
  const files = fs.existsSync(spool) ? [...fs.readdirSync(spool)] : [];
  return files
    .filter((file) => file.endsWith(SUFFIX))
    .sort()
    .flatMap((file) => readSpooled(spool, file.slice(0, -SUFFIX.length)));
}

/** `all` has the contained findings too. `fields` are those of reports that were merged, which may be of an earlier release. */
export function reportText(all: Finding[], fields: Partial<Report> = { version: 1, findings: [], contained: [] }): string {
  const findings = all.filter(({ contained }) => !contained);
  const contained = all.filter((finding) => finding.contained);
  const report: Report = { ...fields, version: 1, findings, ...((fields.contained || contained.length > 0) && { contained }) };
  return `${JSON.stringify(report, undefined, 2)}\n`;
}

export function writeReport(file: string, findings: Finding[]): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, reportText(findings));
}
