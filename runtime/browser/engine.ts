import { share } from '../shared.js';
import { createBrowserEngine } from './host.js';

export const engine = share(createBrowserEngine);
