/** A run that did not look must not pass for a clean one. This tells whether it looked and, if not, what would mend that. */
import { packageAt } from '../../contract/report.js';
import { printable } from '../../contract/text/printable.js';
import { someOf } from '../../contract/text/words.js';
import type { News, Started } from './journal.js';
import { isTraced } from './loaded-files.js';
import type { LoadedFile } from './loaded-files.js';

const JEST = "Jest loads its tests itself; in its config write module.exports = require('nantrace/jest-config')(config)";
const VITEST =
  "Vitest loads its tests itself; in its config, and each project's, write plugins: [nantrace()] from nantrace/vite and test: { setupFiles: ['nantrace/vitest'] }";

const DENO = 'Deno runs no hooks for nantrace; run the script as nantrace <script>, or bundle it with nantrace/esbuild and run the bundle';

/** Node's hooks see their config files, and none of their tests. */
const RUNNERS = new Map([
  ['jest', JEST],
  ['jest-cli', JEST],
  ['vitest', VITEST],
]);

const withPlugin = (tool: string, plugin: string): [string, string] => [
  tool,
  `${tool} compiles the files itself; add nantrace() from nantrace/${plugin} to the plugins in its config`,
];

const COMPILERS = new Map([
  ...['vite', 'astro', 'nuxt', 'nuxi'].map((tool) => withPlugin(tool, 'vite')),
  ...['webpack', 'rollup', 'rspack', 'esbuild'].map((tool) => withPlugin(tool, tool)),
  ['next', "next compiles the files itself; in its config write module.exports = require('nantrace/next')(config)"],
  ['ng', 'ng compiles the files itself; put nantrace serve <its URL> in front of it'],
]);

const CONFIG_FILE = /(^|\/)([^/]*\.config|\.[^/]*rc)\.[^/]+$/;

const baseName = (path: string): string => path.replace(/^.*[\\/]|\.(exe|cmd)$/gi, '');

/** The package whose program a process runs. A link in `.bin` has the program's name. */
export function toolOf({ argv: [, script = ''] }: Started): string | undefined {
  const owner = packageAt({ file: script.replaceAll('\\', '/') });
  return owner === '.bin' ? baseName(script) : owner;
}

/** `node -e`, `node -p`, or a program on stdin. */
export const runsInlineCode = ({ execArgv, argv: [, script = '-'] }: Started): boolean =>
  script === '-' || execArgv.some((flag) => /^(-e|-p|-pe|--eval|--print)(=|$)/.test(flag));

const adviceFor = (started: Started[], table: Map<string, string>): string | undefined =>
  started.map((each) => table.get(toolOf(each) ?? '')).find(Boolean);

function optionAtFault(loaded: LoadedFile[], include: string[]): string | undefined {
  const namesWith = (reason: LoadedFile['reason']): string => someOf(loaded.flatMap((each) => (each.reason === reason ? [each.file] : [])));
  const [missed, excluded, failed] = [namesWith('include'), namesWith('exclude'), namesWith('failed')];
  if (missed) {
    const hint = include.some((glob) => /^[^{]*,/.test(glob))
      ? 'give each glob an --include of its own'
      : 'globs start at the project root';
    return `${printable(['--include', ...include].join(' '))} matches none of the files that ran (${missed}); ${hint}`;
  }
  return excluded ? `the files that ran are excluded (${excluded})` : failed && `tracing failed for ${failed}`;
}

function whyNoneStarted(args: string[]): string {
  if (args.some((arg) => /^--(experimental-)?permission$/.test(arg)))
    return "Node's permission model kept the program from reporting; give it --allow-fs-read and --allow-fs-write for the temporary folder";
  return 'no Node or Bun process reported back; one that is given an env of its own needs NODE_OPTIONS and NANTRACE_RUN in it';
}

function whyNoneTraced(started: Started[], command: string[]): string {
  if (baseName(command[0] ?? '') === 'deno') return DENO;
  if (started.length === 0) return whyNoneStarted(command);
  if (started.some(runsInlineCode)) return 'code given to node -e or on stdin is not traced; put it in a file and run nantrace <file>';
  const tools = someOf(started.flatMap((each) => toolOf(each) ?? []));
  if (tools) return `${tools} loaded none of the project's files; --deps <name> traces a package`;
  return "none of the project's files was loaded";
}

/** One line, or nothing if the run has looked at the user's program. */
export function blindSpotOf(news: News[], include: string[], command: string[] = []): string | undefined {
  const started = news.flatMap((each) => each.started ?? []);
  const loaded = news.flatMap((each) => each.loaded ?? []);
  const byTools = news.flatMap((each) => (each.byTool && each.loaded) || []);
  const runner = adviceFor(started, RUNNERS);
  if (runner) return byTools.some(isTraced) ? undefined : `no test was traced: ${optionAtFault(byTools, include) || runner}`;

  const isToolsConfig = ({ file }: LoadedFile): boolean => CONFIG_FILE.test(file) && started.some(toolOf);
  if (loaded.some((each) => each.scope === 'project' && !isToolsConfig(each))) return undefined;
  return `no file of the project was traced: ${adviceFor(started, COMPILERS) || optionAtFault(loaded, include) || whyNoneTraced(started, command)}`;
}
