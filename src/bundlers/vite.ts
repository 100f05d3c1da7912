/** `nantrace/vite`: for the development server, builds, SSR and Vitest. */
import type { ConfigEnv, Plugin, ResolvedConfig } from 'vite';
import { checkOptions } from '../options.js';
import type { Options } from '../options.js';
import { ANYWHERE_RUNTIME, BROWSER_RUNTIME, createTracer } from './core.js';
import type { Tracer } from './core.js';
import { createStages } from './stages.js';
import type { HookContext } from './stages.js';

export interface ViteOptions extends Options {
  /** `false` shows no overlay under the development server. */
  overlay?: boolean;
}

type Context = HookContext & { environment: { config: { consumer: string } } };
type Config = ResolvedConfig & { test?: { coverage?: { enabled?: boolean } } };

/** `vite build` sets NODE_ENV to `production` whatever its mode, so there the mode `development` overrides it. */
function isProduction({ command, mode }: ConfigEnv): boolean {
  return mode === 'production' || (process.env.NODE_ENV === 'production' && !(command === 'build' && mode === 'development'));
}

export default function nantrace(given?: ViteOptions): Plugin[] {
  const options = checkOptions(given, { overlay: 'boolean' });
  const apply = (_: unknown, env: ConfigEnv): boolean => options.enabled ?? !isProduction(env);
  let config: Config;
  let tracer: Tracer;
  let underVitest = false;
  let hasCoverage = (): boolean => config.test?.coverage?.enabled === true;

  const { early, late } = createStages<Context>({
    tracer: () => tracer,
    plugins: () => config.plugins.map(({ name }) => name),
    link({ environment }, id) {
      if (id.startsWith(config.cacheDir)) return undefined;
      if (underVitest) return { runtime: ANYWHERE_RUNTIME, branchless: hasCoverage() };
      return { runtime: environment.config.consumer === 'client' ? BROWSER_RUNTIME : ANYWHERE_RUNTIME };
    },
  });

  const vitestHooks = {
    // A flag on the command line, or the root of a workspace, may turn coverage on.
    configureVitest({ vitest }: { vitest: { config: NonNullable<Config['test']> } }): void {
      hasCoverage = () => vitest.config.coverage?.enabled === true;
    },
  };

  return [
    {
      name: 'nantrace',
      enforce: 'pre',
      apply,
      configResolved(resolved) {
        config = resolved;
        tracer = createTracer(options, config.root);
        underVitest = config.plugins.some(({ name }) => /^vitest(:|$)/.test(name));
      },
      transform: early,
      ...vitestHooks,
    },
    { name: 'nantrace:compiled', enforce: 'post', apply, transform: late },
  ];
}
