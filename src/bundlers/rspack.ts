/** `nantrace/rspack`: the webpack plugin, with a type that needs no webpack. */
import forWebpack from './webpack.js';
import type { Options as SharedOptions } from '../project/options.js';

export interface Options extends SharedOptions {
  /** `false` shows no overlay under the development server. */
  overlay?: boolean;
}

const nantrace: (options?: Options) => { apply(compiler: object): void } = forWebpack;

export default nantrace;
