// webpack and its kin.
import { forNode, plugin } from './bundle.mjs';

export default () => [...plugin('src/bundlers/webpack.ts', 'webpack'), forNode('src/bundlers/webpack-loader.ts', 'webpack-loader.cjs')];
