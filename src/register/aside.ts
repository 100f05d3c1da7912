/** nantrace works in the program's process. What it loads there is neither traced nor shared with the program. */
import Module from 'node:module';
import { sep } from 'node:path';

const internals = Module as unknown as { _cache: object };

/**
 * Node remembers each `require` by the folder of the module that asked, and then takes whatever is cached for that
 * file as loaded, even the empty module that an `import` has only scanned. So ours spell their folder differently.
 */
const ownModules = new Proxy(Object.create(null) as object, {
  set(modules, file, module: Module) {
    module.path += `${sep}.`;
    return Reflect.set(modules, file, module);
  },
});

export const isAside = (): boolean => internals._cache === ownModules;

export function aside<T>(work: () => T): T {
  const programsModules = internals._cache;
  // Compilers trip over what a program adds to every object.
  const added = Object.entries(Object.getOwnPropertyDescriptors(Object.prototype)).filter(([, { enumerable }]) => enumerable);
  for (const [name] of added) Reflect.deleteProperty(Object.prototype, name);
  internals._cache = ownModules;
  try {
    return work();
  } finally {
    internals._cache = programsModules;
    for (const [name, descriptor] of added) Reflect.defineProperty(Object.prototype, name, descriptor);
  }
}
