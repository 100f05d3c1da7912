/** What a name stands for, as far as the file itself shows: a built-in, a package, a function of its own. */
import type * as t from '@babel/types';
import type { Binding, Bindings } from './bindings.js';
import { essence, isCall, isFunction, isMember, keyName } from '../syntax.js';

export interface Meanings {
  /** `Math.sqrt` for `Math.sqrt`, `globalThis.Math.sqrt`, and `root` after `const { sqrt: root } = Math`. */
  globalName(node: t.Node): string | undefined;
  /** The import that a value comes from by way of properties, calls and `new`. */
  importOf(node: t.Node): string | undefined;
  ownFunction(node: t.Node): t.Function | undefined;
}

const GLOBAL_OBJECT = /^(globalThis|window|self|global)\./;
const MAX_STEPS = 30;

const soleWrite = (binding: Binding | undefined): Binding['writes'][number] | undefined =>
  binding?.writes.length === 1 && binding.writes[0].operator === '=' ? binding.writes[0] : undefined;

export function findMeanings(bindings: Bindings): Meanings {
  // The aliases are settled before the tree is rewritten, which hides the initial values.
  const aliases = new Map<Binding, { global?: string; imported?: string }>();

  function aliasOf(binding: Binding, steps: number): { global?: string; imported?: string } {
    let alias = aliases.get(binding);
    if (alias) return alias;
    aliases.set(binding, (alias = { imported: binding.importedFrom }));
    const write = soleWrite(binding);
    if (!write || steps > MAX_STEPS) return alias;
    const whole = globalName(write.value!, steps + 1);
    alias.global = whole && write.property !== undefined ? `${whole}.${write.property}`.replace(GLOBAL_OBJECT, '') : whole;
    alias.imported = importOf(write.value!, steps + 1);
    return alias;
  }

  function globalName(node: t.Node, steps = 0): string | undefined {
    const inner = essence(node);
    if (inner.type === 'Identifier') {
      const binding = bindings.of.get(inner);
      return binding ? aliasOf(binding, steps).global : inner.name;
    }
    if (steps > MAX_STEPS) return undefined;
    // `Number.isNaN || polyfill` is the built-in wherever nantrace runs.
    if (inner.type === 'LogicalExpression' && inner.operator !== '&&')
      return /^(Math|Number)\.[a-z]/.exec(globalName(inner.left, steps + 1) ?? '')?.input;
    if (!isMember(inner)) return undefined;
    const key = keyName(inner.property, inner.computed);
    const holder = key && globalName(inner.object, steps + 1);
    return holder ? `${holder}.${key}`.replace(GLOBAL_OBJECT, '') : undefined;
  }

  function importOf(node: t.Node, steps = 0): string | undefined {
    for (let inner = essence(node); ;) {
      if (inner.type === 'Identifier') {
        const binding = bindings.of.get(inner);
        return binding && aliasOf(binding, steps).imported;
      }
      if (isMember(inner)) inner = essence(inner.object);
      else if (inner.type === 'AwaitExpression') inner = essence(inner.argument);
      else if (inner.type === 'ImportExpression') return (inner.source as t.StringLiteral).value;
      else if (isCall(inner) || inner.type === 'NewExpression') {
        const [first] = inner.arguments;
        const name = (inner.callee as t.Identifier).name;
        if ((name === 'require' || inner.callee.type === 'Import') && first?.type === 'StringLiteral') return first.value;
        inner = essence(/^_+(interop|import|toESM)/.test(name ?? '') && first ? first : inner.callee);
      } else return undefined;
    }
  }

  for (const binding of bindings.all) aliasOf(binding, 0);
  return {
    globalName,
    importOf,
    ownFunction(node) {
      const write = soleWrite(bindings.of.get(essence(node)));
      const value = write && write.property === undefined ? essence(write.value!) : undefined;
      return value && isFunction(value) ? value : undefined;
    },
  };
}

/** `three` for `three/addons/x.js`; nothing for a relative path, an alias such as `@/x`, or a module of Node. */
export function packageName(specifier: string | undefined): string | undefined {
  return specifier?.includes(':') ? undefined : /^(@[\w.-]+\/[\w.-]+|\w[\w.-]*)/.exec(specifier ?? '')?.[1];
}
