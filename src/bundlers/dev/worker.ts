/** What a classic worker loads under the development server. */
import { relayToPage } from './relay.js';

relayToPage(location.origin);
