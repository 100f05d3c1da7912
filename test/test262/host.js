// Runs one test262 file, with its harness files, in a vm realm.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import vm from 'node:vm';
import { createRealm, restart, trace } from '../transparency/variants.js';

/** The lists in the front matter are all written as `[a, b]`, or with a dash on each line. */
export function readTest(path) {
  const source = readFileSync(path, 'utf8');
  const matter = /\/\*---([^]*?)---\*\//.exec(source)?.[1] ?? '';
  const list = (key) => new RegExp(`^\\s*${key}:\\s*(\\[.*\\]|(-.*\\s*)+)`, 'm').exec(matter)?.[1].match(/\w[\w.-]*/g) ?? [];
  const field = (key) => new RegExp(`^\\s+${key}: (\\w+)`, 'm').exec(matter)?.[1];
  const negative = /^\s*negative:/m.test(matter) ? { phase: field('phase'), type: field('type') } : undefined;
  return { path, source, flags: new Set(list('flags')), includes: list('includes'), negative };
}

function describe(error) {
  try {
    return String(error).split('\n')[0];
  } catch {
    return 'a value that has no text';
  }
}

/** Making a realm takes far longer than a test, so one serves this many. A failure counts only in a fresh one. */
const RUNS_PER_REALM = 25;

/** No test waits for a timer, so one that has not ended after this many turns of the event loop never will. */
const MAX_TURNS = 20;

async function turnsUntil(isDone) {
  for (let turn = 0; turn < MAX_TURNS && !isDone(); turn++) await new Promise(setImmediate);
}

/** Makes the modules of one test. `prepare` gives the code that a fixture is run as. */
function createLoader(context, folder, prepare) {
  const modules = new Map();
  const linked = new Map();

  function moduleAt(specifier, code) {
    const path = join(folder, specifier);
    if (!modules.has(path))
      modules.set(path, new vm.SourceTextModule(code ?? prepare(readFileSync(path, 'utf8')), { context, importModuleDynamically: load }));
    return modules.get(path);
  }

  async function load(specifier, code) {
    const module = moduleAt(specifier, typeof code === 'string' ? code : undefined);
    if (module.status === 'unlinked')
      linked.set(
        module,
        module.link((each) => moduleAt(each)),
      );
    await linked.get(module);
    await module.evaluate();
    return module;
  }
  return load;
}

export function createHost(checkout) {
  if (!vm.SourceTextModule) throw new Error('test262 needs node --experimental-vm-modules');
  // Many tests leave a rejected promise behind.
  process.on('unhandledRejection', () => {});
  const helpers = new Map();

  /** The harness is traced too. */
  function helper(name, variant) {
    const key = `${variant.name} ${name}`;
    if (!helpers.has(key)) {
      const source = readFileSync(join(checkout, 'harness', name), 'utf8');
      helpers.set(key, new vm.Script((variant.backEnd && trace(source, { ...variant, format: 'script' })) || source));
    }
    return helpers.get(key);
  }

  function createPlace(variant) {
    const realm = createRealm(variant);
    const place = { realm, loaded: new Set(), uses: 0, printed: undefined };
    const $262 = { global: realm, evalScript: (code) => vm.runInContext(code, realm), createRealm: () => createPlace(variant).realm.$262 };
    Object.defineProperties(realm, { $262: { value: $262 }, print: { value: (text) => (place.printed ??= text) } });
    return place;
  }

  async function failureIn(place, { path, flags, includes, negative }, code, variant) {
    const { realm, loaded } = place;
    let ending;
    place.printed = undefined;
    place.uses++;
    restart(variant);
    const load = createLoader(
      realm,
      dirname(path),
      (fixture) => (variant.backEnd && trace(fixture, { ...variant, format: 'module' })) || fixture,
    );

    async function run() {
      const names = flags.has('raw') ? [] : ['assert.js', 'sta.js', ...(flags.has('async') ? ['doneprintHandle.js'] : []), ...includes];
      for (const name of names) if (!loaded.has(name) && loaded.add(name)) helper(name, variant).runInContext(realm);
      const options = /\bimport\b/.test(code) ? { importModuleDynamically: load } : {};
      if (variant.format === 'module') await load(path.slice(dirname(path).length), code);
      else if (variant.format === 'script') new vm.Script(code, options).runInContext(realm);
      else new vm.Script(`(function () {${code}\n}).call(this)`, options).runInContext(realm);
    }

    run().then(
      () => (ending = {}),
      (error) => (ending = { threw: true, error }),
    );
    await turnsUntil(() => ending && (ending.threw || place.printed || !flags.has('async')));
    if (!ending) return 'it never ended';
    if (negative) return ending.error?.constructor?.name === negative.type ? undefined : `it threw no ${negative.type}`;
    if (ending.threw) return describe(ending.error);
    return !flags.has('async') || place.printed === 'Test262:AsyncTestComplete' ? undefined : (place.printed ?? 'it never ended');
  }

  const places = new Map();

  /** Why the code fails the test, or nothing. A variant without a back end runs everything untraced. */
  async function failureOf(test, code, variant) {
    const used = places.get(variant);
    if (used?.uses < RUNS_PER_REALM && (await failureIn(used, test, code, variant)) === undefined) return undefined;
    const fresh = createPlace(variant);
    if (variant.backEnd) places.set(variant, fresh);
    return failureIn(fresh, test, code, variant);
  }

  return { failureOf };
}
