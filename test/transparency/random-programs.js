// Random programs over every traced operator, in every place where an expression can stand.
import fc from 'fast-check';
import { form, nesting, several, word } from './grammar.js';

/** Runs untraced before each program. Whatever a program does to these values is written to `events`. */
export function world() {
  // An engine quotes the code in these messages, as it is after tracing. errors.test.js has the cases that must not differ.
  const QUOTING_CODE = [/is not iterable/, /is not a function/, /is not a constructor/, /^Cannot destructure/];
  const events = [];
  const names = new WeakMap();
  const named = (name, value) => (names.set(value, name), value);
  const show = (value) =>
    Object(value) === value ? (names.get(value) ?? typeof value) : Object.is(value, -0) ? '-0' : `${typeof value} ${String(value)}`;
  const note = (what, ...values) => void events.push(`${what} ${values.map(show).join()}`);
  const converting = (name, value) =>
    named(name, { valueOf: () => (note(`${name}.valueOf`), value), toString: () => (note(`${name}.toString`), name) });
  const spy = (name, target) =>
    named(
      name,
      new Proxy(
        target,
        new Proxy(
          {},
          {
            get:
              (_, trap) =>
              (...parts) => (note(`${name} ${trap}`, parts[1]), Reflect[trap](...parts)),
          },
        ),
      ),
    );
  const accessor = (holder, key, value) =>
    Object.defineProperty(holder, key, {
      get() {
        note(`get ${key}`, this);
        return value;
      },
      set(given) {
        note(`set ${key}`, this, (value = given));
      },
    });
  function method(...parts) {
    note('call', this, ...parts);
    return parts[0];
  }
  // The text of a traced function does differ.
  Function.prototype.toString = function () {
    return `function ${this.name}`;
  };
  const object = named('o', { x: 2, y: NaN, s: 'px', 0: 1, m: method, list: [1, 'x', NaN] });
  accessor(accessor(accessor(object, 'g', 3), 'h', undefined), 'o', object);
  accessor(accessor(named('global', globalThis), 'G', 4), 'H', NaN);
  Object.assign(globalThis, {
    o: object,
    p: spy('p', { x: 5, y: NaN, m: method, o: object }),
    list: spy('list', [1, NaN, '2', converting('element', 7)]),
    fake: { map: () => spy('mapped', [NaN, 1]), toFixed: () => 'NaN', getTime: () => NaN, filter: method, includes: method },
    frozen: Object.freeze({ x: 1, y: NaN }),
    floats: new Float64Array([1, NaN]),
    x: converting('x', 6),
    y: converting('y', NaN),
    big: converting('big', 2n),
    hinted: named('hinted', { [Symbol.toPrimitive]: (hint) => (note('toPrimitive', hint), hint === 'number' ? undefined : 'g') }),
    bad: named('bad', { valueOf: () => (note('bad.valueOf'), undefined.bad), toString: () => (note('bad.toString'), undefined.bad) }),
    sym: Symbol('sym'),
    date: new Date(0),
    none: null,
    f: method,
    Base: class {
      m(...parts) {
        return method.apply('base', parts);
      }
    },
    *iterate(...values) {
      for (const value of values) yield (note('next'), value);
    },
    see: (...values) => note('see', ...values),
    caught: (error) => note('caught', error.name, QUOTING_CODE.find((words) => words.test(error.message))?.source ?? error.message),
    drive(steps) {
      for (let step = steps.next(); !step.done; step = steps.next(step.value)) note('yielded', step.value);
    },
  });
  accessor(globalThis.Base.prototype, 'g', 8);
  return events;
}

const ARITHMETIC = word('+ + - * / %');
const OTHER = word('< > <= >= === !== == != | & ^ << >> >>>');
const ASSIGNMENT = word('= += += -= *= /= %= **= |= &= ^= <<= >>= >>>= ||= ||= &&= ??=');
const VARIABLE = word('a a b b c n t');
const ATOM = fc.oneof(
  { weight: 5, arbitrary: VARIABLE },
  { weight: 4, arbitrary: word('0 0 1 2 0.5 1e308 Infinity NaN Number.NaN undefined null true "" "3" "px"') },
  { weight: 4, arbitrary: word('x y G H K o.x o.y o.g o.h o.s p.x p.y p.z o.o.g floats[1]') },
  word('2n big hinted bad sym date o p this missing late [] /1/'),
);

/** `extras` gives the expressions that only this place allows. */
function expressions(extras = () => []) {
  return fc.letrec((tie) => {
    const [any, operand, tight, target] = ['any', 'operand', 'tight', 'target'].map(tie);
    const choice = (...choices) => nesting('expression', 7, ...choices);
    const holder = choice(
      [4, word('o o p o.o frozen floats')],
      word('none a this'),
      form`f(${word('o p')}, ${any})`,
      form`(${any}, o)`,
      form`(${any} || o)`,
    );
    const member = fc.oneof(
      form`${holder}.${word('x y g h s z')}`,
      form`${holder}[${fc.oneof(any, word('"x" "g" 0 x y hinted bad sym'))}]`,
    );
    const parts = several(choice([6, any], form`...${word('list o.list floats a')}`, form`...iterate(${any})`), ', ', 0, 3);
    const lists = fc.oneof(word('list o.list fake floats none a none? o?.list'), form`[${parts}]`, form`f(list, ${any})`);
    const call = fc.oneof(
      form`${word('f f o.m p.m o.o.m own o.z (o.m) (o?.m) (0,o.m) o?.m none?.m o.z?. o.m?. none?.[late] useThing')}(${parts})`,
      form`${word('Math.sqrt Math.max Math.pow Math.hypot Math.floor Math.imul Math?.abs root Number parseInt parseFloat Date.UTC')}(${parts})`,
      form`${word('isNaN Number.isNaN isFinite Number.isInteger Object.is String Boolean JSON.stringify Float64Array.of floats.fill')}(${parts})`,
      form`${fc.oneof(word('a b o.y o.g p.y fake a? none?.x o?.y'), form`(${any})`, form`f(${any})`)}.${word('toFixed toString getTime')}()`,
      fc.oneof(
        form`${lists}.${word('map(Number) map(parseInt) filter(Boolean) some(isNaN) includes(NaN) indexOf(NaN)')}`,
        form`${lists}.indexOf(${any})`,
        form`Array.from(${word('list o.list a')}, Number)`,
        form`Math.max.apply(${any}, ${word('list o.list a')})`,
        form`new Date(${any}, ${parts}).${word('getTime() getDay() setHours(a) x')}`,
        form`date.setTime(${any})`,
        form`JSON.stringify({ a, k: ${any}, l: [${parts}] })`,
        form`f\`a\${${any}}\``,
      ),
    );
    const anonymous = fc.constantFrom('() => {}', 'function () {}', 'class {}');
    const closure = fc.oneof(
      form`(() => ${tie('inner')})()`,
      form`((q, r = ${tie('inner')}) => r)()`,
      form`new (class { v = ${tie('inner')}; })().v`,
      form`(class { static [${any}] = ${tie('inner')}; }).x`,
      form`(${VARIABLE} ${ASSIGNMENT} ${anonymous}).name`,
      form`({ k: ${anonymous}, [${any}]: ${any} }).k.name`,
    );
    return {
      inner: extras(any).length > 0 ? expressions().any : any,
      target: fc.oneof(
        { weight: 4, arbitrary: VARIABLE },
        { weight: 4, arbitrary: member },
        word('G H K (a) (o.g) missing late NaN'),
        ...extras(any).filter((each) => each.assignable),
      ),
      tight: choice(
        [6, ATOM],
        [4, form`(${any})`],
        [4, call],
        member,
        closure,
        fc.oneof(
          form`${call}${word('.x ?.x ?.[late] ?.()')}`,
          form`${word('o none a')}?.[${any}]`,
          form`\`a\${${any}}b\``,
          form`(${any}, ${any})`,
        ),
        ...extras(any).map((arbitrary) => [2, arbitrary]),
      ),
      operand: choice(
        [6, tight],
        [6, form`${operand} ${ARITHMETIC} ${operand}`],
        [2, form`${operand} ${OTHER} ${operand}`],
        [2, form`${word('- + ! !! ~ ~~ typeof void')} ${tight}`],
        [2, fc.oneof(form`${target}${word('++ --')}`, form`${word('++ --')}${target}`)],
        fc.oneof(form`(${tight} ** ${operand})`, form`(${tight} ${word('in instanceof')} ${word('o p Base')})`, form`delete ${member}`),
      ),
      any: choice(
        [6, operand],
        [3, form`${target} ${ASSIGNMENT} ${any}`],
        form`${operand} ${word('|| && ??')} ${operand}`,
        form`${operand} ? ${any} : ${any}`,
        fc.oneof(form`[${target} = ${any}, ${target}] = [${parts}]`, form`${target} ${ASSIGNMENT} ${anonymous}`),
      ),
    };
  });
}

function statements({ any, operand, target }) {
  const { statement } = fc.letrec((tie) => ({
    statement: nesting(
      'statement',
      2,
      [5, form`see(${any});`],
      [3, form`${any};`],
      [
        2,
        form`${fc.oneof(form`${target}++`, form`--${target}`, form`${target} += ${operand}--`, any)}; ${fc.constantFrom('[a] = [b]', '(see)(a)', '`${see(a)}`', '++b')};`,
      ],
      form`if (${any}) ${tie('statement')} else ${tie('statement')}`,
      form`{ const v = ${any}, { x: w = ${any} } = ${word('o p a')}; see(v, w); }`,
      fc.oneof(
        form`for (let i = 0; i < 2; i++, ${any}) ${tie('statement')}`,
        form`for (${target} of [${any}]) see(a);`,
        form`do ${tie('statement')} while ((${any}) && false);`,
        form`switch (${any}) { case NaN: see(0); case ${any}: see(1); }`,
        form`throw ${any};`,
      ),
    ),
  }));
  return several(form`try { ${statement} } catch (e) { e instanceof Error ? caught(e) : see(e); }`, ' ', 1, 4);
}

const assignable = (arbitrary) => Object.assign(arbitrary, { assignable: true });
const plain = statements(expressions());
const sloppy = statements(expressions(() => [assignable(word('arguments[0] arguments[1]')), word('eval("a=7") eval("b") (eval)("n")')]));
const inAsync = statements(expressions((any) => [form`(await (${any}))`, form`(await ${ATOM} * ${ATOM})`]));
const inGenerator = statements(expressions((any) => [form`(yield ${any})`, form`(yield* iterate(${any}))`]));
const inMethod = statements(
  expressions((any) => [assignable(word('this.#v this.#w super.g super.z')), assignable(form`super[${any}]`), form`super.m(${any})`]),
);

const LOCALS = fc.constant('let c, n = 1, t = "t";');
const AFTER = fc.constant('see(a, b, c, n, t);');

const place = fc.oneof(
  plain,
  form`(function (a, b) { ${LOCALS} ${plain} ${AFTER} }).call(o, ${ATOM}, ${ATOM});`,
  form`(function (a, b) { ${LOCALS} ${sloppy} ${AFTER} })(${ATOM}, ${ATOM});`,
  form`for (const k of [1, undefined]) (async (a, b) => { ${LOCALS} ${inAsync} ${AFTER} })(k, ${ATOM}).catch(caught);`,
  form`drive((function* (a, b) { ${LOCALS} ${inGenerator} ${AFTER} })(${ATOM}, ${ATOM}));`,
  form`new (class extends Base { #v = 1; get #w() { see("#w"); } run(a, b) { ${LOCALS} ${inMethod} ${AFTER} } })().run(${ATOM}, ${ATOM});`,
  form`(class { static { let a = 1, b; ${LOCALS} ${plain} ${AFTER} } });`,
);

const GAPS = [' ', '\n', ' /* c */ ', ' // c\n', '\t', ' '];
const RESTRICTED = /(throw|yield|async|\))$/;

/** The ways in which people and tools lay code out. */
const LAYOUTS = {
  asItIs: (code) => code,
  minified: (code) => code.replace(/(?<![\w$+/-]) | (?![\w$+/-])|(?<=\w) (?=[+-])|(?<=[+-]) (?=\w)/g, ''),
  noSemicolons: (code) =>
    code.replace(/(?<!i = 0|i < 2); (?=(.))/g, (_, next, at) =>
      /[([`+/-]/.test(next) && !/(\+\+|--|=> \{\})$/.test(code.slice(0, at)) ? '\n;' : '\n',
    ),
  scattered: (code) => code.replace(/ /g, (_, at) => (RESTRICTED.test(code.slice(Math.max(at - 5, 0), at)) ? ' ' : GAPS[at % GAPS.length])),
};

const HEAD =
  'var a = 2, b; let c = "1", n = 1, t = "t"; const K = 3, { sqrt: root } = Math, useThing = f; function own(v) { return v * 2; }';

export const programs = fc
  .tuple(
    form`${fc.constantFrom('', '"use strict"; ')}${fc.constant(HEAD)} ${several(place, ' ', 1, 2)} ${AFTER} let late;`,
    fc.constantFrom(...Object.values(LAYOUTS)),
  )
  .map(([code, layOut]) => layOut(code));
