/** The globals that Jest's jsdom environment lacks. The build gives the setup file these in their place. */
export { TextDecoder } from 'node:util';
