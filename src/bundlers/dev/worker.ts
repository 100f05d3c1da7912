/** What a classic worker loads under the development server. */
import { connect } from './connect.js';
import { relayToPage } from './relay.js';

relayToPage((onShow) => connect(location.origin, onShow));
