// Runs test262 untraced and traced, and fails if a file passes only untraced and is not in exceptions.json.
//
//   TEST262_DIR=../test262 npm run test262 -- [--variant text-script]... [folder below test/]...
import { readFileSync, readdirSync } from 'node:fs';
import { join, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { VARIANTS, trace } from '../transparency/variants.js';
import { createHost, readTest } from './host.js';

const FOLDERS = ['language', ...['Math', 'Number', 'Date', 'parseInt', 'parseFloat'].map((name) => `built-ins/${name}`)];

/** Each back end in each format, with the other forms shared out among them. */
const USUAL = ['text-script', 'text-commonjs-branchless', 'text-module-infinity', 'babel-script', 'babel-commonjs-infinity', 'babel-module'];

function stop(message) {
  console.error(message);
  process.exit(2);
}

const { values, positionals } = parseArgs({ options: { variant: { type: 'string', multiple: true, default: USUAL } }, allowPositionals: true });
const checkout = process.env.TEST262_DIR ?? stop('Set TEST262_DIR to a checkout of tc39/test262.');
const variants = values.variant.map(
  (wanted) => VARIANTS.find(({ name }) => name === wanted) ?? stop(`There is no variant ${wanted}; there are ${VARIANTS.map(({ name }) => name).join(', ')}.`),
);
const exceptions = JSON.parse(readFileSync(new URL('exceptions.json', import.meta.url), 'utf8'));
const unmet = new Set(exceptions.flatMap(({ files }) => files));
const excepted = new Set(unmet);

const files = (positionals.length > 0 ? positionals : FOLDERS).flatMap((folder) =>
  readdirSync(join(checkout, 'test', folder), { recursive: true })
    .filter((name) => name.endsWith('.js') && !name.includes('_FIXTURE'))
    .map((name) => join(folder, name).replaceAll(sep, '/'))
    .sort(),
);

/** The texts that a test is run as. A script is run both ways, unless its flags ask for one. */
function sourcesOf({ source, flags }, format) {
  if (flags.has('module')) return format === 'module' ? [source] : [];
  if (format === 'module') return flags.has('noStrict') || flags.has('raw') ? [] : [source];
  const strict = `"use strict";\n${source}`;
  if (flags.has('onlyStrict')) return [strict];
  return flags.has('noStrict') || flags.has('raw') || format === 'commonjs' ? [source] : [source, strict];
}

const host = createHost(checkout);
const tallies = variants.map(({ name }) => ({ variant: name, 'pass untraced': 0, 'have sites': 0, excepted: 0, fail: 0 }));

async function compare(test, variant, passesUntraced) {
  let outcome;
  for (const source of sourcesOf(test, variant.format)) {
    if (!(await passesUntraced(source, variant.format))) continue;
    outcome ??= {};
    try {
      const traced = trace(source, variant);
      outcome.hasSites ||= traced !== undefined;
      outcome.failure ??= traced && (await host.failureOf(test, traced, variant));
    } catch (error) {
      outcome.failure = `not traced: ${error.message.split('\n')[0]}`;
    }
  }
  return outcome;
}

for (const file of files) {
  const test = readTest(join(checkout, 'test', file));
  // A file that must not parse never runs. Node itself reports its error, whatever Babel makes of it.
  if (test.negative?.phase === 'parse') continue;
  const known = new Map();
  async function passesUntraced(source, format) {
    if (!known.has(format + source)) known.set(format + source, (await host.failureOf(test, source, { format })) === undefined);
    return known.get(format + source);
  }
  for (const [index, variant] of variants.entries()) {
    const outcome = await compare(test, variant, passesUntraced);
    if (!outcome) continue;
    const tally = tallies[index];
    tally['pass untraced']++;
    if (outcome.hasSites) tally['have sites']++;
    if (outcome.failure === undefined) continue;
    unmet.delete(file);
    tally[excepted.has(file) ? 'excepted' : 'fail']++;
    if (!excepted.has(file)) console.log(`FAIL ${variant.name} ${file}: ${outcome.failure}`);
  }
}

console.table(tallies);
for (const file of files) if (unmet.has(file)) console.log(`${file} is listed as an exception, but did not fail in this run`);
process.exitCode = tallies.some((tally) => tally.fail > 0 || tally['have sites'] === 0) ? 1 : 0;
