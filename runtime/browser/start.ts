import { share } from '../global-engine.js';
import { createBrowserEngine } from './host.js';

export const engine = share(createBrowserEngine);
