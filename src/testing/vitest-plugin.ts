/** Vitest's side of `nantrace/vite`. */
import type { Plugin } from 'vite';
import type { Options } from '../project/options.js';

export const vitestPlugins: (options: Options) => Plugin[] = () => [];
