/** Starts the engine in a bundle that may run in Node or elsewhere. `require` keeps the other engine from starting. */
/* eslint-disable @typescript-eslint/no-require-imports */
try {
  require('./node/start.js');
} catch {
  // Edge runtimes have a `process` too, but no working `node:vm`, so only trying tells.
  require('./browser/start.js');
}
